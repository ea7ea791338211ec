// Everyone who gets the live picture through the pit: --video-out, --rtsp, --publish and the page.
// It outlives a change of car. Any thread.
#pragma once

#include "pit/share/streams/audience_options.h"
#include "pit/share/streams/media_sink.h"
#include "pit/share/streams/publisher.h"
#include "pit/share/streams/rtsp_server.h"
#include "pit/share/streams/video_out.h"

namespace pitlink::pit {

struct AudienceState {
  std::optional<int> rtsp_viewers;
  Health publishing;
};

class Audience {
 public:
  Audience(const AudienceOptions& options, const Settings& settings) {
    if (!options.video_out.empty())
      video_out_.emplace(options.video_out, settings.size, settings.fps);
    if (options.rtsp) rtsp_.emplace(*options.rtsp, options.rtsp_password);
    if (!options.publish.empty())
      publisher_.emplace(options.publish, options.publish_ca, settings.size,
                         std::max(settings.bitrate_kbit, 1000));
  }

  /// Null for none. Once this has returned, the old one gets nothing more.
  void share_with(std::shared_ptr<MediaSink> page) { page_.set(std::move(page)); }

  void follow(const Settings& settings) {
    if (!rtsp_) return;
    rtsp_->expect_voice(settings.voice == "opus" ? Codec::kOpus : Codec::kMp3,
                        settings.sample_rate);
    rtsp_->expect_pictures(
        from_seconds(settings.mode == Mode::kVideo ? 1 / settings.fps : settings.interval_s));
  }
  void add_picture(const Picture& picture, const CodedPicture& coded) {
    if (video_out_) video_out_->push(picture);
    if (rtsp_) rtsp_->add_picture(coded, picture);
    if (publisher_) publisher_->add_picture(picture);
    page_.with([&](const auto& page) {
      if (page) page->add_picture(picture, coded);
    });
  }
  /// A voice message that was live, and its sound.
  void add_voice(ByteView message, Time at, Sound sound) {
    if (const auto coded = rtsp_ ? CodedVoice::read(message) : std::nullopt)
      rtsp_->add_voice(*coded);
    if (publisher_) publisher_->add_voice(at, sound);
    page_.with([&](const auto& page) {
      if (page) page->add_voice(at, sound);
    });
  }

  [[nodiscard]] AudienceState state() const {
    return {rtsp_ ? std::optional(rtsp_->viewers()) : std::nullopt,
            publisher_ ? publisher_->health() : Health{}};
  }

 private:
  std::optional<VideoOut> video_out_;
  std::optional<RtspServer> rtsp_;
  std::optional<Publisher> publisher_;
  Guarded<std::shared_ptr<MediaSink>> page_;
};

}  // namespace pitlink::pit
