// What the pit was asked to do on its command line.
#pragma once

#include <functional>
#include <optional>

#include "common/audio/radio_devices.h"
#include "common/net/address.h"
#include "common/net/key.h"
#include "common/sys/machine.h"
#include "common/sys/time_range.h"
#include "common/telemetry/channels/telemetry.h"
#include "common/wifi/wifi_config.h"
#include "pit/live/net/line_options.h"
#include "pit/live/store/copy_state.h"
#include "pit/share/feeds/feed_target.h"
#include "pit/share/streams/audience_options.h"
#include "proto/settings.h"

namespace pitlink::pit {

constexpr std::uint16_t kPagePort = 7480;

struct Options {
  enum class Job : std::uint8_t {
    kWindow,
    kHeadless,
    kFetch,
    kReview,
    kExport,
    kLaps,
    kPack,
    kLayout,
    kCars,
    kAddresses,
    kHotspot
  };

  Job job = Job::kWindow;
  std::optional<Address> car;
  LineOptions line;  ///< Its further ways lead to `car`, and not to one that is chosen later.
  bool copy_on_fallback = false;
  std::optional<Address> second_car;
  fs::path key_file;  ///< Empty to look for the car's key among the user's.
  bool insecure = false;

  /// One for each setting that was given, to lay over the usual or the remembered ones.
  std::vector<std::function<void(Settings&)>> settings;
  bool start = false;
  bool speak = false;
  bool duplex = false;
  RadioDevices radio{"", ""};  ///< A name is empty unless it was given.
  std::optional<int> volume_percent;
  bool radio_check = false;

  fs::path record = default_record_folder("pit");  ///< Empty for no recording.
  CopyScope copy = CopyScope::kToday;
  std::vector<int> fetch;
  bool list_only = false;

  std::optional<Duration> run_for;
  AudienceOptions audience;
  std::string stats;
  std::vector<FeedTarget> feeds;
  std::optional<Address> web;
  bool replace_watch_token = false;
  bool replace_engineer_token = false;
  /// The car's usual address is 10.74.60.1.
  WifiConfig hotspot{.interface = "wlan0", .mode = WifiMode::kHost, .address = "10.74.60.2/24"};

  fs::path layout_file;  ///< Empty for the usual one.
  Layout data;           ///< What the command line adds to that.

  fs::path input;
  std::vector<fs::path> outings;  ///< For the commands that take several.
  std::vector<DbcChoice> corrected_dbc_files;
  bool restore = false;
  fs::path output;
  TimeRange range;
  int lap = 0;
  std::optional<double> rate_hz;
  bool units = false;
  std::string driver;
  std::string venue;
  bool overlay = false;
  int camera = 0;  ///< To export; 0 for the first that has pictures.

  /// Whether a person works this pit, and expects it to remember what they choose.
  [[nodiscard]] bool is_attended() const {
    return job == Job::kWindow || job == Job::kReview || web;
  }
  /// Whether it works on what is stored, with no car.
  [[nodiscard]] bool is_on_files() const {
    return job == Job::kReview || job == Job::kExport || job == Job::kLaps || job == Job::kPack ||
           job == Job::kLayout;
  }
  [[nodiscard]] RadioDevices laid_over(const RadioDevices& usual) const {
    return {radio.microphone.empty() ? usual.microphone : radio.microphone,
            radio.speaker.empty() ? usual.speaker : radio.speaker, radio.loop};
  }
  [[nodiscard]] Settings laid_over(Settings usual) const {
    for (const auto& change : settings) change(usual);
    return usual;
  }
};

/// Empty after printing the help or the version. Throws on anything wrong.
[[nodiscard]] std::optional<Options> read_command_line(int argc, const char* const* argv);

}  // namespace pitlink::pit
