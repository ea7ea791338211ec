#include "common/sys/log.h"

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>

#include <mutex>

#include "common/sys/clock.h"

namespace pitlink {

void log_line(Severity severity, std::string_view line) {
  constexpr Duration kPerLine = 1s;
  constexpr Duration kBurst = 50 * kPerLine;
  static std::mutex mutex;
  static Time paid_until;
  static int held_back = 0;
  static spdlog::logger logger = [] {
    spdlog::logger made("", std::make_shared<spdlog::sinks::stderr_sink_st>());
    made.set_pattern("%H:%M:%S.%e %l: %v");
    return made;
  }();

  const std::scoped_lock lock(mutex);
  paid_until = std::max(paid_until, now());
  if (paid_until - now() > kBurst) {
    ++held_back;
    return;
  }
  paid_until += kPerLine;
  if (held_back > 0) logger.warn("{} lines were left out", std::exchange(held_back, 0));
  logger.log(severity == Severity::kInfo ? spdlog::level::info : spdlog::level::warn, line);
}

}  // namespace pitlink
