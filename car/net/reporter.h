// Tells the pit what has changed, and never queues a backlog of old news. Network thread only.
#pragma once

#include "common/net/channel.h"
#include "proto/camera_controls.h"
#include "proto/command.h"
#include "proto/settings.h"
#include "proto/status.h"

namespace pitlink::car {

class Reporter {
 public:
  explicit Reporter(Channel& channel) : channel_(channel) {}

  /// For a pit that knows nothing yet.
  void forget();

  /// `answer` sends it even when unchanged: each request gets its reply.
  void tell(const Applied& applied, bool answer);
  void tell(const OutingNotice& outing);
  void tell(const std::vector<Warning>& warnings);
  void tell(const std::vector<CameraControls>& cameras);
  /// Looks at most every few seconds.
  void tell_addresses(Time now);
  void tell(const Status& latest, const LinkState& link, Time now);

 private:
  Channel& channel_;
  std::optional<Applied> applied_;
  std::optional<OutingNotice> outing_;
  std::vector<CameraControls> cameras_;
  std::vector<Warning> warnings_;
  std::vector<std::string> addresses_;
  Time addresses_at_;
  Time figures_at_;
  Status status_;
  std::optional<Time> status_at_;
};

}  // namespace pitlink::car
