// Figures in the words that the window and the terminal both use.
#pragma once

#include "common/outing/event.h"
#include "pit/store/copy_state.h"

namespace pitlink::pit {

/// "340 kB", "12 MB", "1.4 GB".
[[nodiscard]] std::string size_text(std::int64_t bytes);
/// "35 ms", "2.4 s", "12 min", "3.5 h".
[[nodiscard]] std::string duration_text(Duration duration);
/// "850 kbit/s", "3.9 Mbit/s".
[[nodiscard]] std::string rate_text(BitRate rate);
/// "#5  FST 05", or without a number the name alone.
[[nodiscard]] std::string car_title(int number, const std::string& name);
[[nodiscard]] std::string copy_text(const CopyState& copy);
/// "Alarm at 1:05: Health.Oil was 0.4 bar".
[[nodiscard]] std::string alarm_text(const Event& alarm);

}  // namespace pitlink::pit
