// Turns the fixes in u-blox's binary protocol into NMEA sentences, without loss, so that the link,
// the recording and every reader know only one kind. Not thread-safe.
#pragma once

#include <deque>
#include <optional>
#include <string>

#include "proto/units.h"

namespace pitlink {

struct UbxFraming {
  enum class State : std::uint8_t { kNoMessage, kUnfinished, kWhole };

  State state = State::kNoMessage;
  std::size_t bytes = 0;  ///< Of a whole one.
};
/// Whether these bytes begin with a message, of up to 4 kB, whose checksum fits.
[[nodiscard]] UbxFraming find_ubx_message(std::string_view bytes);

class UbxTranslator {
 public:
  /// NAV-PVT gives an RMC and a GGA, as do NAV-POSLLH and NAV-VELNED from a receiver that lacks it.
  void translate(std::string_view message, std::deque<std::string>& sentences);

 private:
  struct Solution {
    Duration time_of_day{};
    std::optional<std::chrono::sys_days> date;
    bool valid = false;
    std::int32_t latitude = 0;  ///< In 1e-7 degrees.
    std::int32_t longitude = 0;
    std::optional<std::int32_t> altitude_mm;
    std::optional<int> satellites;
    std::int64_t speed_mm_s = 0;
    std::int32_t heading = 0;  ///< In 1e-5 degrees.

    [[nodiscard]] std::string rmc() const;
    [[nodiscard]] std::string gga() const;
    /// From a time since 1970.
    void set_time(Duration utc, bool dated);
  };

  [[nodiscard]] static Solution read_pvt(std::string_view payload);
  void read_older(std::uint8_t id, std::string_view payload, std::deque<std::string>& sentences);

  bool has_pvt_ = false;
  // Older receivers spread a solution over several messages, and stamp it in GPS time.
  Solution older_;
  std::optional<std::uint32_t> older_week_ms_;
  bool has_velocity_ = false;
  bool has_fix_ = true;
  std::optional<int> week_;
  std::chrono::seconds leap_ = 18s;
};

}  // namespace pitlink
