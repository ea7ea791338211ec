// Gets a Wi-Fi station back to its access point as soon as that is in range again. It is handed the
// time. For one thread.
//
// Left alone, wpa_supplicant scans every channel, which takes seconds, and then rests for five. A
// car that comes round the corner would wait for both. So while the station has no network, this
// keeps the supplicant busy with short scans of the channels on which the network has been. Each
// also takes in two other channels in turn, so that an access point that has moved is found. It
// changes none of the supplicant's settings, and so leaves nothing behind.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "proto/units.h"

namespace pitlink {

class Rescanner {
 public:
  /// Gives a command to the supplicant, and returns its answer.
  using Ask = std::function<std::string(const std::string&)>;

  static constexpr Duration kStepInterval = 50ms;

  explicit Rescanner(Ask ask) : ask_(std::move(ask)) {}

  /// Returns the name of the network that the station is in, if any.
  std::optional<std::string> step(Time time);

 private:
  void remember(int megahertz);
  void scan(Time time);
  [[nodiscard]] std::string scan_command();

  Ask ask_;
  std::vector<int> known_;  ///< In MHz, the latest first.
  std::vector<int> all_;
  std::size_t next_other_ = 0;
  std::optional<Time> own_scan_at_;
};

}  // namespace pitlink
