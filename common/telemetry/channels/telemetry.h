// An outing's data, live or from its files: the channels of a layout, the course and the link's
// quality along it. Not thread-safe.
#pragma once

#include <memory>

#include "common/telemetry/channels/bus_survey.h"
#include "common/telemetry/channels/decoder.h"
#include "common/telemetry/channels/limits.h"
#include "common/telemetry/timing/track_record.h"

namespace pitlink {

enum class LinkQuality : std::uint8_t { kUnknown, kNone, kWeak, kGood };

/// A layout with its DBC files loaded and its expressions compiled, and the saved tracks.
struct DataSetup {
  Layout layout;
  std::shared_ptr<const Catalogue> catalogue = std::make_shared<Catalogue>();
  Tracks tracks;
  std::vector<std::string> watched;  ///< Channels that somebody looks at, beyond the layout's.

  [[nodiscard]] std::vector<std::string> kept_channels() const {
    auto channels = layout.drawn_channels();
    channels.insert(channels.end(), watched.begin(), watched.end());
    return channels;
  }
};

class Telemetry {
 public:
  using OnBreach = Limits::OnBreach;

  /// Keeps what it has of the channels that stay.
  void configure(DataSetup setup);
  /// Keeps these channels too, beside the layout's. Those that are new start with what `earlier`
  /// has of them.
  void watch(std::vector<std::string> channels, const Telemetry& earlier);
  /// From now on the track's saved best lap counts beside this outing's.
  void race_against_record();
  void add(const Reading& reading, Arrival arrival, const OnBreach& on_breach = nullptr);
  void note_link(Duration at, LinkQuality quality);
  /// Takes over the course and the link from what was recorded before this began.
  void begin_with(const Telemetry& earlier);
  /// The sums over time have no value until `take_sums`, or until the computed channels change.
  void withhold_sums();
  /// They start here, and say that they lack what came before.
  void start_sums_late();
  /// Takes them over from one with the same catalogue, which has had the same readings and more
  /// before.
  void take_sums(Telemetry& whole);
  /// Of the channels; the course is kept whole.
  void forget_before(Duration at);

  [[nodiscard]] const DataSetup& setup() const { return setup_; }
  /// Empty for a channel that is neither in the layout, nor watched, nor the GPS's.
  [[nodiscard]] const Trace& trace(const std::string& channel) const;
  /// The channel, or all that a pattern gathers.
  [[nodiscard]] const std::vector<const Signal*>& signals_of(const std::string& channel) const;
  /// Of a channel that counts per lap, also once its samples are forgotten.
  [[nodiscard]] std::optional<double> value_at_end(const Signal& signal, const Lap& lap) const;
  [[nodiscard]] const Limits& limits() const { return limits_; }
  [[nodiscard]] const Course& course() const { return course_; }
  [[nodiscard]] const std::optional<TrackRecord>& record() const { return record_; }
  [[nodiscard]] LinkQuality link_at(Duration at) const;
  [[nodiscard]] const std::unordered_map<const Signal*, double>& newest_computed() const {
    return newest_computed_;
  }
  /// With the values of all channels, whether the layout has them or not.
  [[nodiscard]] Traffic traffic() const;

 private:
  /// A decoded signal that something needs.
  struct Wanted {
    const Signal* signal = nullptr;
    Trace* trace = nullptr;  ///< Null when it is only an input.
  };
  struct MessagePlan {
    std::vector<Wanted> wanted;
    bool paged = false;
  };

  void keep_trace_of(const std::string& channel, std::map<std::string, Trace>& earlier);
  [[nodiscard]] const MessagePlan& plan_for(const CanMessage& message);
  [[nodiscard]] Trace* trace_of(const Signal& signal) const;
  void keep(Wanted wanted, Duration at, Value exact, Arrival arrival);
  void add_sentence(const Reading& reading, Arrival arrival);
  void compute(Arrival arrival);
  void find_record();

  DataSetup setup_;
  std::vector<std::string> watched_;
  std::map<std::string, Trace> traces_;
  std::unordered_map<const Signal*, Trace*> watches_;
  mutable std::map<std::string, std::vector<const Signal*>> gathered_;
  std::unordered_map<const CanMessage*, MessagePlan> plans_;
  std::vector<Limits::Sample> frame_;  ///< The samples of the reading in hand.
  std::array<Decoder, 2> decoders_;    ///< By `Arrival`.
  std::vector<ComputedChannels> computed_;
  std::unordered_map<const Signal*, double> newest_computed_;
  std::vector<const Signal*> per_lap_;
  std::map<std::pair<const Signal*, Duration>, std::optional<double>> lap_ends_;
  Limits limits_;
  BusSurvey survey_;
  Course course_;
  bool races_record_ = false;
  Gates record_gates_;
  std::optional<TrackRecord> record_;
  Trace link_;
};

}  // namespace pitlink
