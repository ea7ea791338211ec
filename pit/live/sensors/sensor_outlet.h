// Where the car's readings go once they are in order, and the outing that they belong to. Any
// thread.
#pragma once

#include "common/outing/event.h"
#include "common/telemetry/channels/telemetry.h"

namespace pitlink::pit {

class SensorOutlet {
 public:
  virtual ~SensorOutlet() = default;

  /// How far into the outing a moment on the pit's clock is. Empty while that is unknown.
  [[nodiscard]] virtual std::optional<Duration> outing_time(Time at) const = 0;
  /// A stamp past this is wrong, and would hold up all that comes after it.
  [[nodiscard]] virtual Duration latest_stamp() const = 0;
  /// How often the readings have been put on the disk. Empty while there is no disk.
  [[nodiscard]] virtual std::optional<std::int64_t> reading_syncs() const = 0;
  /// What an earlier run of the pit has recorded of this outing. Empty until it has a folder.
  [[nodiscard]] virtual std::optional<Telemetry> read_earlier() const = 0;

  /// Whether the readings reach a disk, or are about to.
  [[nodiscard]] virtual bool records() const = 0;
  /// Hands over those that are on it, from about `from` on, until `take` says false. False while
  /// the outing has no folder.
  [[nodiscard]] virtual bool read_recorded(
      Duration from, const std::function<bool(const Reading&)>& take) const = 0;

  virtual void use(const std::shared_ptr<const Catalogue>& catalogue) = 0;
  virtual void start_session() = 0;
  /// Called often, for whatever waits to learn the outing.
  virtual void follow_outing() = 0;
  /// False when they must be offered again.
  [[nodiscard]] virtual bool add_readings(ByteView packed) = 0;
  virtual void add_event(const Event& event) = 0;
  /// The car has dropped readings that never crossed the link.
  virtual void note_gap() = 0;
};

}  // namespace pitlink::pit
