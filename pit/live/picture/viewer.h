// Decodes what the car sends on a thread of its own. It never shows a picture whose references
// are missing. Any thread.
#pragma once

#include <deque>

#include "common/net/channel.h"
#include "common/sys/bounded_queue.h"
#include "common/sys/worker.h"
#include "common/video/picture_decoder.h"

namespace pitlink::pit {

/// Where a picture's age came from.
struct Delays {
  Duration capture{};
  Duration encode{};
  Duration network{};
  Duration decode{};
};

struct LivePicture {
  Picture picture;  ///< `captured` is on the pit's clock.
  bool inset = false;
};

struct ViewerState {
  std::int64_t pictures = 0;
  std::int64_t bytes = 0;
  std::int64_t undecodable = 0;
  std::optional<Time> captured;  ///< Of the newest picture, on the pit's clock.
  Time decoded;
  Size size;
  int camera = 0;
  double fps = 0;
  BitRate bitrate;
  Delays delays;  ///< Averaged over the last second or so.
};

class Viewer {
 public:
  /// Called on the viewer's thread, for each picture that decoded.
  using Sink = std::function<void(const Picture&, const CodedPicture&)>;

  Viewer(Channel& channel, Sink sink);

  void receive(Bytes message);

  /// `period` is the time expected between pictures; rates are averaged over a few.
  [[nodiscard]] ViewerState state(Duration period) const;

 private:
  struct Arrival {
    Bytes message;
    Time at;
  };
  struct Sample {
    Time at;
    std::size_t bytes = 0;
  };
  struct Figures {
    ViewerState state;
    std::deque<Sample> recent;
  };

  void decode(const Arrival& arrival);
  void reject(const CodedPicture& coded);
  void count(const CodedPicture& coded, Time captured, Time arrived, Time decoded);

  Channel& channel_;
  Sink sink_;
  // A decoder that falls half a second behind loses a frame, and starts again at a key frame.
  BoundedQueue<Arrival> arrivals_{16, 16 << 20};
  PictureDecoder decoder_;
  std::optional<std::uint32_t> next_sequence_;
  Time key_frame_asked_at_;
  Guarded<Figures> figures_;
  std::jthread thread_;
};

}  // namespace pitlink::pit
