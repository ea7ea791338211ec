#include "pit/share/streams/rtsp_server.h"

#include <list>

#include "common/audio/voice_codec.h"
#include "common/sys/bounded_queue.h"
#include "common/sys/log.h"
#include "common/sys/worker.h"
#include "pit/share/streams/rtsp_listener.h"
#include "pit/share/streams/steady_pictures.h"
#include "proto/note_change.h"

namespace pitlink::pit {
namespace {

// A viewer that is behind gets frames this much faster than they come, but not in one burst.
constexpr Duration kCatchUpInterval = 4ms;
constexpr Duration kSilenceAfter = 150ms;

/// Players give up on a stream that stops, and RTSP cannot describe one that has not begun.
struct Silence {
  Codec codec{};
  int sample_rate = 0;
  Bytes frame;
  Duration length{};
};

Silence make_silence(Codec codec, int sample_rate) {
  const auto encoder =
      codec == Codec::kOpus ? make_opus_encoder(sample_rate) : make_mp3_encoder(sample_rate);
  while (true) {
    encoder->push(Block{});
    if (const auto frame = encoder->pop())
      return {codec, sample_rate, {frame->begin(), frame->end()}, encoder->frame_duration()};
  }
}

}  // namespace

class RtspServer::Feeder {
 public:
  Feeder(const Address& address, const std::string& password)
      : listener_(
            address, password,
            {[this](GstElement* pipeline) {
               viewers_.with([&](auto& viewers) { viewers.emplace_back(pipeline); });
             },
             [this](GstElement* pipeline) {
               viewers_.with([&](auto& viewers) {
                 viewers.remove_if([&](const RtspViewer& viewer) { return viewer.uses(pipeline); });
               });
             }}) {
    thread_ = start_worker("rtsp feeder", std::bind_front(&Feeder::run, this));
  }

  void add_picture(const CodedPicture& coded, const Picture& picture) {
    pictures_.add(coded, picture, now());
    wake_.push(true);
  }
  void expect_pictures(Duration period) { pictures_.expect_period(period); }
  void add_voice(SharedFramePtr frame) {
    voice_.push(std::move(frame));
    wake_.push(true);
  }
  void expect_voice(Codec codec, int sample_rate) { voice_format_.set({codec, sample_rate}); }
  [[nodiscard]] int viewers() const {
    return viewers_.with([](const auto& viewers) { return static_cast<int>(viewers.size()); });
  }

 private:
  void run(const std::stop_token& stop) {
    yield_to_live_work();
    for (bool behind = false; !stop.stop_requested();) {
      (void)wake_.pop(stop, behind ? kCatchUpInterval : 20ms);
      const auto [voice, sample_rate] = voice_format_.get();
      pictures_.fill_gap(viewers() > 0, now());
      const auto video = pictures_.codec();
      if (!video) continue;
      if (silence_.codec != voice || silence_.sample_rate != sample_rate)
        silence_ = make_silence(voice, sample_rate);
      const RtspCodecs codecs{*video, voice};
      if (note_change(offered_, codecs)) listener_.offer(codecs);
      behind = feed(codecs, take_voice());
    }
  }

  std::vector<SharedFramePtr> take_voice() {
    std::vector<SharedFramePtr> frames;
    voice_at_ = std::max(voice_at_, now() - 2 * kSilenceAfter);
    while (const auto frame = voice_.try_pop()) {
      if ((*frame)->codec != silence_.codec) continue;
      // Frames of sound must follow each other exactly, so they are timed by counting.
      voice_at_ = std::min(voice_at_ + silence_.length, now() + kSilenceAfter);
      frames.push_back(
          std::make_shared<SharedFrame>(SharedFrame{silence_.codec, voice_at_, (*frame)->data}));
    }
    while (now() - voice_at_ > kSilenceAfter + silence_.length) {
      voice_at_ += silence_.length;
      frames.push_back(
          std::make_shared<SharedFrame>(SharedFrame{silence_.codec, voice_at_, silence_.frame}));
    }
    return frames;
  }

  /// True while any viewer may have more to come.
  bool feed(RtspCodecs codecs, const std::vector<SharedFramePtr>& voice) {
    const auto backlog = pictures_.backlog();
    return viewers_.with([&](auto& viewers) {
      bool fed = false;
      for (auto& viewer : viewers) {
        if (!viewer.fits(codecs)) continue;
        fed = viewer.feed(backlog) || fed;
        for (const auto& frame : voice) viewer.feed_voice(frame);
      }
      return fed;
    });
  }

  SteadyPictures pictures_;
  BoundedQueue<SharedFramePtr> voice_{32};
  BoundedQueue<bool> wake_{1};
  Guarded<std::pair<Codec, int>> voice_format_{{Codec::kMp3, kSoundRate}};
  Guarded<std::list<RtspViewer>> viewers_;
  RtspListener listener_;

  std::optional<RtspCodecs> offered_;
  Silence silence_;
  Time voice_at_;
  std::jthread thread_;
};

RtspServer::RtspServer(const Address& address, const std::string& password)
    : feeder_(std::make_unique<Feeder>(address, password)) {
  log_info("serving rtsp://{}/live{}", to_string(address),
           password.empty() ? " to anyone, with no password" : " to the user \"team\"");
}

RtspServer::~RtspServer() = default;

void RtspServer::add_picture(const CodedPicture& coded, const Picture& picture) {
  feeder_->add_picture(coded, picture);
}

void RtspServer::expect_pictures(Duration period) { feeder_->expect_pictures(period); }

void RtspServer::add_voice(const CodedVoice& voice) {
  feeder_->add_voice(std::make_shared<SharedFrame>(
      SharedFrame{voice.codec, {}, {voice.data.begin(), voice.data.end()}}));
}

void RtspServer::expect_voice(Codec codec, int sample_rate) {
  feeder_->expect_voice(codec, sample_rate);
}

int RtspServer::viewers() const { return feeder_->viewers(); }

}  // namespace pitlink::pit
