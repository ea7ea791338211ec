// An outing's data, live or from its files: the channels of a layout, the course and the link's
// quality along it. Not thread-safe.
#pragma once

#include <memory>

#include "pit/data/layout.h"
#include "pit/data/trace.h"

namespace pitlink::pit {

enum class LinkQuality : std::uint8_t { kUnknown, kNone, kWeak, kGood };

/// A layout with its DBC files loaded.
struct DataSetup {
  Layout layout;
  std::shared_ptr<const Catalogue> catalogue = std::make_shared<Catalogue>();
};

/// A sample that is past one of its channel's limits.
struct Breach {
  const Signal& signal;
  Duration at{};
  double value = 0;
  double excess = 0;  ///< How far past.
};

class Telemetry {
 public:
  using OnBreach = std::function<void(const Breach&)>;

  /// Keeps what it has of the channels that stay.
  void configure(DataSetup setup);
  /// Keeps these channels too, beside the layout's. Those that are new start with what `earlier`
  /// has of them.
  void watch(std::vector<std::string> channels, const Telemetry& earlier);
  void add(const Reading& reading, Arrival arrival, const OnBreach& on_breach = nullptr);
  void note_link(Duration at, LinkQuality quality);
  /// Takes over the course and the link from what was recorded before this began.
  void begin_with(const Telemetry& earlier);
  /// Of the channels; the course is kept whole.
  void forget_before(Duration at);

  [[nodiscard]] const DataSetup& setup() const { return setup_; }
  /// Empty for a channel that is neither in the layout, nor watched, nor the GPS's.
  [[nodiscard]] const Trace& trace(const std::string& channel) const;
  [[nodiscard]] const Course& course() const { return course_; }
  [[nodiscard]] LinkQuality link_at(Duration at) const;

 private:
  struct Watch {
    Trace* trace = nullptr;
    std::vector<Tile> limits;
  };

  DataSetup setup_;
  std::vector<std::string> watched_;
  std::map<std::string, Trace> traces_;
  std::unordered_map<const Signal*, Watch> watches_;
  std::unordered_map<const CanMessage*, bool> worth_decoding_;
  std::array<Decoder, 2> decoders_;  ///< By `Arrival`.
  Course course_;
  Trace link_;
};

}  // namespace pitlink::pit
