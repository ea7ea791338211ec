#include "common/sys/log.h"

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>

#include <atomic>
#include <mutex>

#include "common/sys/clock.h"
#include "common/sys/guarded.h"

namespace pitlink {

namespace {

constexpr std::size_t kWarningsKept = 5;
std::atomic<bool> silenced = false;

// This and the logger are never destroyed: when the display goes, Qt exits with our threads
// running.
Guarded<std::vector<Warning>>& kept_warnings() {
  static auto& warnings = *new Guarded<std::vector<Warning>>;
  return warnings;
}

}  // namespace

std::vector<Warning> recent_warnings() { return kept_warnings().get(); }

void silence_log() { silenced = true; }

void log_line(Severity severity, std::string_view line) {
  if (silenced) return;
  constexpr Duration kPerLine = 1s;
  constexpr Duration kBurst = 50 * kPerLine;
  static std::mutex mutex;
  static Time paid_until;
  static int held_back = 0;
  static auto& logger = *[] {
    auto* made = new spdlog::logger("", std::make_shared<spdlog::sinks::stderr_sink_st>());
    made->set_pattern("%H:%M:%S.%e %l: %v");
    return made;
  }();

  const std::scoped_lock lock(mutex);
  paid_until = std::max(paid_until, now());
  if (paid_until - now() > kBurst) {
    ++held_back;
    return;
  }
  paid_until += kPerLine;
  if (severity == Severity::kWarning) {
    kept_warnings().with([&](auto& warnings) {
      if (warnings.size() == kWarningsKept) warnings.erase(warnings.begin());
      warnings.push_back({now(), std::string(line)});
    });
  }
  if (held_back > 0) logger.warn("{} lines were left out", std::exchange(held_back, 0));
  logger.log(severity == Severity::kInfo ? spdlog::level::info : spdlog::level::warn, line);
}

}  // namespace pitlink
