// A bus with two messages of whole bytes, and a telemetry that watches it.
#pragma once

#include "common/telemetry/channels/alarms.h"
#include "support/scratch.h"

namespace pitlink::pit {

struct MadeBus {
  static constexpr std::uint32_t kA = 1;  ///< With X and Y.
  static constexpr std::uint32_t kB = 2;  ///< With Z.
  static constexpr const char* kDbc =
      "BO_ 1 A: 2 E\n SG_ X : 0|8@1+ (1,0) [0|0] \"V\" E\n SG_ Y : 8|8@1+ (1,0) [0|0] \"V\" E\n"
      "BO_ 2 B: 1 E\n SG_ Z : 0|8@1+ (1,0) [0|0] \"\" E\n";

  /// Each computed channel gets a tile.
  explicit MadeBus(const std::vector<std::string>& math, std::vector<Tile> tiles = {}) {
    const Scratch scratch;
    Layout layout{.dbc_files = {{"", scratch.put("a.dbc", kDbc)}}, .tiles = std::move(tiles)};
    for (const auto& text : math)
      layout.tiles.push_back({layout.math.emplace_back(MathDefinition::parse(text)).name});
    telemetry.configure(
        {layout, std::make_shared<Catalogue>(layout.dbc_files, MathPlan{layout.math})});
  }

  void send(Duration at, std::uint32_t id, std::array<std::uint8_t, 2> bytes,
            Arrival arrival = Arrival::kInOrder) {
    telemetry.add({at, "can0", {.id = id, .size = 2, .data = {bytes[0], bytes[1]}}}, arrival,
                  [&](const Breach& breach) {
                    breaches.push_back(breach.at);
                    alarms.add(breach, arrival, at);
                  });
  }

  [[nodiscard]] const Catalogue& catalogue() const { return *telemetry.setup().catalogue; }
  [[nodiscard]] std::vector<double> values(const std::string& channel) const {
    const auto& trace = telemetry.trace(channel);
    std::vector<double> all(trace.size());
    for (std::size_t index = 0; index < all.size(); ++index) all[index] = trace[index].value;
    return all;
  }

  Telemetry telemetry;
  Alarms alarms;
  std::vector<Duration> breaches;
};

}  // namespace pitlink::pit
