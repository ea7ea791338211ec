// Decides, frame by frame, whether the recording's encode is also the live picture. Not
// thread-safe.
//
// The recording takes no orders: it skips no frame and makes no key frame for the pit. So the pit
// can join it only at one of its own key frames, and must leave it as soon as the link cannot take
// the next frame. A live encoder stands in meanwhile. Each change costs the link a key frame, so
// joining needs more room than staying, and a try that soon fails doubles the wait for the next.
//
// While the recording is late, the live encoder gets only a few frames. On a board with room for
// one encode, it would else keep the recording late for good.
#pragma once

#include "car/stream/recorded_stream.h"
#include "proto/link_state.h"
#include "proto/settings.h"

namespace pitlink::car {

class Handover {
 public:
  enum class Choice : std::uint8_t {
    kLiveEncoder,  ///< The pit wants another picture than the recording's.
    kStandIn,      ///< It wants the recording's, which cannot go now.
    kRecording,
    kNeither,  ///< The pit goes without this frame.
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
  /// Forgotten when the link, the camera or the pit's wishes change.
  struct Attempt {
    bool sharing = false;
    int camera = 0;
    int resumptions = 0;
    Time joined_at;
    Time key_at;
    Time link_had_room_at;
    Time may_join_at;
    Duration wait{};
  };

  [[nodiscard]] Choice choose_encoder(const Facts& facts, Time now);
  [[nodiscard]] bool suits_the_pit(const Facts& facts) const;
  [[nodiscard]] bool may_join(const Facts& facts, Time now) const;
  [[nodiscard]] bool may_stay(const Facts& facts, Time now) const;
  void leave(const Facts& facts, Time now);

  Attempt attempt_;
  Time live_frame_at_;
};

}  // namespace pitlink::car
