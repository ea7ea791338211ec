// One picture and its sound, made ready once for any number of browsers: the live one, or an outing
// that is being played. It encodes on a thread of its own, and only what is wanted. Any thread.
#pragma once

#include <set>

#include "common/audio/voice_codec.h"
#include "common/sys/bounded_queue.h"
#include "common/sys/worker.h"
#include "common/video/jpeg_encoder.h"
#include "common/video/scaler.h"
#include "pit/share/rtc/browser_encoder.h"
#include "pit/share/streams/media_sink.h"

namespace pitlink::pit {

class MediaFeed : public MediaSink {
 public:
  /// Must not block.
  using Deliver = std::function<void(const MediaFeed*, MediaFramePtr)>;

  struct Still {
    std::int64_t number = 0;
    Time captured;
    Bytes jpeg;
  };

  explicit MediaFeed(Deliver deliver);

  void add_picture(const Picture& picture, const CodedPicture& coded) override;
  void add_voice(Time at, Sound sound) override;

  void want(std::set<Encoding> encodings);
  /// If no new picture comes, the last one is encoded again.
  void ask_for_key_frame(Encoding encoding);

  /// The newest picture as JPEG, for a browser that WebRTC does not reach. Null while there is
  /// none.
  [[nodiscard]] std::shared_ptr<const Still> still();
  /// The proportions to show the picture in.
  [[nodiscard]] Size shape() const;

 private:
  struct Pictures {
    Picture newest;
    std::int64_t count = 0;
    bool passing_through = false;
    std::set<Encoding> wanted;
    std::set<Encoding> keys_due;
  };
  struct Voice {
    std::unique_ptr<VoiceEncoder> encoder;
    std::int64_t next_sample = 0;
  };
  struct Stills {
    Scaler scaler;
    JpegEncoder encoder;
    std::shared_ptr<const Still> last;
  };

  void run(const std::stop_token& stop);
  [[nodiscard]] bool is_wanted(Encoding encoding) const;

  Deliver deliver_;
  Guarded<Pictures> pictures_;
  Guarded<Voice> voice_;
  Guarded<Stills> stills_;
  BoundedQueue<bool> wake_{1};
  std::jthread thread_;
};

}  // namespace pitlink::pit
