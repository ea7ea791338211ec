// Pushes the picture and the driver's voice to a relay or a streaming service, on a thread of its
// own. Services want one size, a steady rate and regular key frames, which the radio cannot
// promise, so it encodes afresh. Any thread.
#pragma once

#include <optional>

#include "common/outing/soundtrack.h"
#include "common/sys/clock.h"
#include "common/sys/worker.h"
#include "common/video/letterbox.h"

struct AVFormatContext;

namespace pitlink::pit {

/// Throws unless it is an RTMP or SRT address. Errors never repeat it: it may hold a secret.
void check_publish_url(const std::string& url);

class Publisher {
 public:
  /// An empty `size` takes the camera's, and an empty `ca_file` the system's certificates.
  Publisher(std::string url, std::string ca_file, Size size, int bitrate_kbit);

  /// Both are stamped on the pit's clock.
  void add_picture(const Picture& picture) { newest_.set(std::pair(picture, now())); }
  void add_voice(Time at, Sound sound);
  [[nodiscard]] Health health() const { return health_.get(); }

 private:
  void run(const std::stop_token& stop);
  void stream(AVFormatContext& muxer, const std::stop_token& stop);
  [[nodiscard]] Picture picture_now();

  std::string url_;
  std::string ca_file_;
  std::string relay_;  ///< The address without its secrets.
  Size size_;
  int bitrate_kbit_;
  Guarded<std::optional<std::pair<Picture, Time>>> newest_;
  Guarded<std::optional<Soundtrack>> voice_;  ///< While connected.
  Time began_ = now();
  Time gives_up_at_;
  Letterbox letterbox_;
  PicturePool pool_;
  HealthLight health_{"publish"};
  std::jthread thread_;
};

}  // namespace pitlink::pit
