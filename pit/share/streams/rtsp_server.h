// Serves the picture and the driver's voice by RTSP, as they came from the car. Any thread.
#pragma once

#include <memory>

#include "common/net/address.h"
#include "common/video/picture.h"
#include "proto/media.h"

namespace pitlink::pit {

class RtspServer {
 public:
  /// Throws when it cannot listen. Without a password, anyone may watch.
  RtspServer(const Address& address, const std::string& password);
  ~RtspServer();

  /// Neither blocks. `picture` is the decoded one, stamped on the pit's clock.
  void add_picture(const CodedPicture& coded, const Picture& picture);
  void add_voice(const CodedVoice& voice);
  /// What the voice will be coded in, whenever the driver speaks.
  void expect_voice(Codec codec, int sample_rate);
  /// The time between two pictures while all is well.
  void expect_pictures(Duration period);
  [[nodiscard]] int viewers() const;

 private:
  class Feeder;
  std::unique_ptr<Feeder> feeder_;
};

}  // namespace pitlink::pit
