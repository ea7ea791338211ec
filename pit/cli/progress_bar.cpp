#include "pit/cli/progress_bar.h"
#include "proto/note_change.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

namespace pitlink::pit {

void ProgressBar::show(double fraction, const std::string& detail) {
  constexpr int kWidth = 25;
  const auto percent = static_cast<int>(std::clamp(fraction, 0.0, 1.0) * 100);
  auto line = fmt::format("[{:<{}}] {:3}%  {}", std::string(percent * kWidth / 100, '#'), kWidth,
                          percent, detail);
  if (isatty(STDERR_FILENO) == 0) {
    if (note_change(tenth_, percent / 10)) fmt::print(stderr, "{}\n", line);
  } else if (line != shown_) {
    fmt::print(stderr, "\r{}\x1b[K", line);
    shown_ = std::move(line);
  }
}

void ProgressBar::finish() noexcept {
  if (!std::exchange(shown_, {}).empty()) std::fputc('\n', stderr);
}

}  // namespace pitlink::pit
