// Keeps the pictures for RTSP flowing when the car's do not. Any thread, but `fill_gap` from one.
//
// Players read sound and pictures in step. While no picture comes, OBS holds the sound back, and
// later throws it away as late; and ffmpeg gives up on a stream that it cannot size up in a few
// seconds. So in a gap, the last picture is encoded again and again. The car's next frame cannot
// build on those, so from then on each of its pictures is encoded too, until its next key frame.
#pragma once

#include <optional>

#include "common/sys/guarded.h"
#include "common/video/h264_encoder.h"
#include "common/video/scaler.h"
#include "common/video/video_encoder.h"
#include "pit/share/streams/backlog.h"

namespace pitlink::pit {

class SteadyPictures {
 public:
  /// Does not block. `picture` is the decoded one, stamped on the pit's clock.
  void add(const CodedPicture& coded, const Picture& picture, Time now);
  /// The time between two of the car's pictures while all is well.
  void expect_period(Duration period);
  /// Encodes a frame if one is due. Nothing is encoded while nobody watches.
  void fill_gap(bool watched, Time now);

  /// Empty until there is a picture.
  [[nodiscard]] std::optional<Codec> codec() const;
  [[nodiscard]] Backlog backlog() const;

 private:
  struct State {
    Backlog backlog;
    std::optional<Codec> codec;
    Duration period{};
    Picture newest;
    Time newest_came;
    bool newest_sent = false;
    Time last_sent;
    bool passing_on = false;  ///< The backlog ends in the car's own frames.
    std::int64_t car_keys = 0;
    std::optional<Time> own_key_at;  ///< Empty unless the backlog ends in frames of ours.
  };

  struct Job {
    Picture picture;
    Codec codec{};
    bool key = false;
    bool stale = false;
    std::int64_t car_keys = 0;
  };

  [[nodiscard]] static std::optional<Job> next_job(State& state, bool watched, Time now);
  [[nodiscard]] CodedPicture encode(const Job& job);

  Guarded<State> state_;
  Scaler scaler_;
  PicturePool pool_;
  VideoEncoder mpeg4_;
  H264Encoder h264_{H264Engine::kX264};
};

}  // namespace pitlink::pit
