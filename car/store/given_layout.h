// Takes the pit's layout, and has it recorded with this outing and the later ones. For the network
// thread; the disk is left to a thread of its own.
#pragma once

#include "car/store/recording.h"
#include "common/outing/layout_transfer.h"
#include "common/sys/bounded_queue.h"

namespace pitlink::car {

class GivenLayout {
 public:
  /// `recording` is null on a car that does not record.
  GivenLayout(Channel& channel, Recording* recording);

  /// For a pit that knows nothing yet.
  void forget_pit();
  void receive(Id id, ByteView message, Time now);
  /// Call often while there is a pit.
  void tend(Time now);

 private:
  void hold(NumberedLayout& held, std::shared_ptr<const StoredLayout> layout);
  void keep_on_disk(const std::stop_token& stop);

  Channel& channel_;
  Recording* recording_;
  LayoutFetcher fetcher_{channel_};
  std::optional<LayoutNotice> told_;
  Guarded<NumberedLayout> held_;
  std::atomic<bool> has_looked_ = recording_ == nullptr;  ///< On the disk.
  BoundedQueue<bool> changed_{1};
  std::jthread thread_;
};

}  // namespace pitlink::car
