// Settles with one car which layout its outing has: the pit gives its own, or else takes the car's.
// An outing gets a layout only once the car says that it holds it, so a change never reaches one
// that has ended out of range. It is handed the time. Not thread-safe.
#pragma once

#include <set>

#include "common/outing/layout_transfer.h"

namespace pitlink::pit {

struct LayoutOffer {
  std::string car;                             ///< Whose it is.
  std::shared_ptr<const StoredLayout> layout;  ///< Null when the pit has none to give.
  bool insists = false;                        ///< Else it is only for a car that has none.
};

class LayoutExchange {
 public:
  explicit LayoutExchange(Channel& channel) : channel_(channel) {}

  void set(LayoutOffer offer) { offer_ = std::move(offer); }
  void start_session(std::string car);
  void receive(Id id, ByteView message, Time now);
  /// Call often.
  void tend(Time now);

  /// What the car holds. Without a layout until the pit has that too.
  [[nodiscard]] NumberedLayout agreed() const;
  /// The same, where that is not the pit's own.
  [[nodiscard]] std::shared_ptr<const StoredLayout> taken() const;

 private:
  Channel& channel_;
  std::optional<LayoutOffer> offer_;
  std::string car_;
  LayoutNotice cars_;
  bool car_has_told_ = false;
  ContentId offered_ = 0;
  std::set<ContentId> ever_offered_;  ///< In this session.
  LayoutFetcher fetcher_{channel_};
  std::shared_ptr<const StoredLayout> fetched_;
};

}  // namespace pitlink::pit
