#include "pit/share/streams/publisher.h"

extern "C" {
#include <libavutil/opt.h>
}

#include "common/sys/encoded_stream.h"
#include "common/sys/error.h"
#include "pit/share/streams/relay_connection.h"

namespace pitlink::pit {
namespace {

constexpr int kPublishedFps = 30;
constexpr Duration kRelayPatience = 5s;
// The driver's voice has come by then.
constexpr Duration kVoiceLag = 300ms;
constexpr Duration kStaleAfter = 1s;

std::string without_secrets(const std::string& url) {
  std::array<char, 16> scheme{};
  std::array<char, 256> host{};
  int port = -1;
  av_url_split(scheme.data(), scheme.size(), nullptr, 0, host.data(), host.size(), &port, nullptr,
               0, url.c_str());
  if (host[0] == '\0') return "";
  return fmt::format("{}://{}{}", scheme.data(), host.data(),
                     port < 0 ? "" : fmt::format(":{}", port));
}

AvCodec live_x264(Size size, int bitrate_kbit) {
  auto codec = make_x264(size, kPublishedFps);
  codec->rc_max_rate = codec->rc_buffer_size = bitrate_kbit * 1000;
  av_opt_set(codec->priv_data, "preset", "superfast", 0);
  av_opt_set(codec->priv_data, "tune", "zerolatency", 0);
  av_opt_set(codec->priv_data, "crf", "21", 0);
  return codec;
}

}  // namespace

void check_publish_url(const std::string& url) {
  const bool known =
      url.starts_with("rtmp://") || url.starts_with("rtmps://") || url.starts_with("srt://");
  if (!known || without_secrets(url).empty())
    fail("must be rtmp://HOST/APP/KEY, rtmps://HOST/APP/KEY or srt://HOST:PORT");
}

Publisher::Publisher(std::string url, std::string ca_file, Size size, int bitrate_kbit)
    : url_(std::move(url)),
      ca_file_(std::move(ca_file)),
      relay_(without_secrets(url_)),
      size_(size),
      bitrate_kbit_(bitrate_kbit) {
  health_.set(Health::State::kStarting);
  thread_ = start_worker("publisher", std::bind_front(&Publisher::run, this), &health_);
}

void Publisher::add_voice(Time at, Sound sound) {
  voice_.with([&](auto& voice) {
    if (voice) voice->add(at - began_, sound);
  });
}

void Publisher::run(const std::stop_token& stop) {
  yield_to_live_work();
  voice_.set(std::nullopt);
  // A service bans those who knock too often.
  if (gives_up_at_ != Time() && !sleep_for(1s, stop)) return;
  while (!newest_.get()) {
    if (!sleep_for(50ms, stop)) return;
  }
  if (size_.empty()) size_ = even(newest_.get()->first.shape);

  AVFormatContext* made = nullptr;
  av_check(avformat_alloc_output_context2(&made, nullptr,
                                          url_.starts_with("srt") ? "mpegts" : "flv", nullptr),
           "start publishing");
  const AvOutput muxer(made);
  gives_up_at_ = now() + kRelayPatience;
  try {
    const RelayConnection connection({.url = url_, .name = relay_, .ca_file = ca_file_},
                                     [&] { return stop.stop_requested() || now() > gives_up_at_; });
    muxer->pb = connection.stream();
    stream(*muxer, stop);
  } catch (const std::runtime_error&) {
    if (!stop.stop_requested()) throw;
  }
}

void Publisher::stream(AVFormatContext& muxer, const std::stop_token& stop) {
  EncodedStream video(muxer, live_x264(size_, bitrate_kbit_), "to " + relay_);
  EncodedStream sound(muxer, make_aac(kSoundRate), "to " + relay_);
  av_check(avformat_write_header(&muxer, nullptr), "write to " + relay_);
  health_.set(Health::State::kOk, "to " + relay_);

  const auto origin = now();
  const auto samples = make_sound_frame(sound.codec());
  voice_.with([&](auto& voice) { voice.emplace().skip_to(origin - began_); });
  // A slow relay or a busy laptop skips frames, and never falls behind.
  const auto tick_after = [&](Time time) {
    return origin +
           Duration(((time - origin) * kPublishedFps + 1ms) / 1s + 1) * 1'000'000 / kPublishedFps;
  };
  for (auto due = origin; sleep_until(due, stop); due = tick_after(std::max(due, now()))) {
    gives_up_at_ = now() + kRelayPatience;
    const AvFrame frame(av_frame_clone(picture_now().frame.get()));
    frame->pts = whole_ms(due - origin);
    frame->pict_type = AV_PICTURE_TYPE_NONE;
    frame->sample_aspect_ratio = {1, 1};
    video.encode(frame.get());
    for (; duration_of(samples->pts) < due - origin - kVoiceLag;
         samples->pts += samples->nb_samples) {
      voice_.with([&](auto& voice) { voice->take(samples_of(*samples)); });
      sound.encode(samples.get());
    }
  }
}

Picture Publisher::picture_now() {
  const auto [picture, came] = *newest_.get();
  const auto framed = letterbox_.fit(picture, size_, size_);
  return now() - came > kStaleAfter ? without_colour(framed, pool_) : framed;
}

}  // namespace pitlink::pit
