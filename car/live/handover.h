// Decides, frame by frame, whether the recording's encode is also the live picture. Not
// thread-safe.
//
// The recording takes no orders: it skips no frame and makes no key frame for the pit. So the pit
// can join it only at one of its own key frames, and must leave it as soon as the link cannot take
// the next frame. A live encoder stands in meanwhile. Each change costs the link a key frame, so
// joining needs more room than staying, and a try that soon fails doubles the wait for the next.
#pragma once

#include "car/store/recorded_stream.h"
#include "proto/link_state.h"
#include "proto/settings.h"

namespace pitlink::car {

class Handover {
 public:
  enum class Choice : std::uint8_t {
    kLiveEncoder,  ///< The pit wants another picture than the recording's.
    kStandIn,      ///< It wants the recording's, which cannot go now.
    kRecording,
  };
  struct Facts {
    const RecordedStream& stream;
    const Settings& asked;
    const LinkState& link;
    double share = 1;     ///< Of the link and of the bitrate.
    bool broken = false;  ///< The pit lacks a frame that later ones build on.
  };

  [[nodiscard]] Choice choose(const Facts& facts, Time now);

 private:
  [[nodiscard]] bool suits_the_pit(const Facts& facts) const;
  [[nodiscard]] bool may_join(const Facts& facts, Time now) const;
  [[nodiscard]] bool may_stay(const Facts& facts, Time now) const;
  void leave(const Facts& facts, Time now);

  bool sharing_ = false;
  int camera_ = 0;
  int resumptions_ = 0;
  Time joined_at_;
  Time key_at_;
  Time link_had_room_at_;
  Time may_join_at_;
  Duration wait_{};
};

}  // namespace pitlink::car
