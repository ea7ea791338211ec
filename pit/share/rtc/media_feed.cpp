#include "pit/share/rtc/media_feed.h"

#include <map>

#include "pit/share/rtc/rtp.h"

namespace pitlink::pit {
namespace {

constexpr Size kLargestEncode{1280, 720};
constexpr Size kLargestStill{960, 540};
constexpr int kStillQuality = 70;

Picture no_larger_than(Size room, const Picture& picture, Scaler& scaler) {
  const auto size = picture.size();
  return scaler.scale(picture, room.covers(size) ? even(size) : fitted(size, room));
}

}  // namespace

MediaFeed::MediaFeed(Deliver deliver) : deliver_(std::move(deliver)) {
  thread_ = start_worker("page encoder", std::bind_front(&MediaFeed::run, this));
}

bool MediaFeed::is_wanted(Encoding encoding) const {
  return pictures_.with(
      [&](const Pictures& pictures) { return pictures.wanted.contains(encoding); });
}

void MediaFeed::add_picture(const Picture& picture, const CodedPicture& coded) {
  const bool h264 = coded.codec == Codec::kH264;
  const bool was_h264 = pictures_.with([&](Pictures& pictures) {
    pictures.newest = picture;
    ++pictures.count;
    return std::exchange(pictures.passing_through, h264);
  });
  if ((h264 || was_h264) && is_wanted(Encoding::kCarsH264)) {
    deliver_(this, std::make_shared<MediaFrame>(MediaFrame{
                       .encoding = Encoding::kCarsH264,
                       .key = coded.key,
                       .rtp_time = video_rtp_time(picture.captured),
                       .payloads = h264 ? h264_payloads(coded.data) : std::vector<Bytes>()}));
  }
  if (is_wanted(Encoding::kH264) || is_wanted(Encoding::kVp8)) wake_.push(true);
}

void MediaFeed::add_voice(Time at, Sound sound) {
  if (!is_wanted(Encoding::kOpus)) return;
  voice_.with([&](Voice& voice) {
    if (!voice.encoder) voice.encoder = make_opus_encoder(kSoundRate);
    // Within a call the samples are counted. Only a pause moves the count on to the clock.
    const auto by_clock = whole_ms(at.time_since_epoch()) * samples_in(1ms);
    if (by_clock - voice.next_sample > samples_in(60ms)) voice.next_sample = by_clock;
    voice.encoder->push(sound);
    while (const auto frame = voice.encoder->pop()) {
      deliver_(this, std::make_shared<MediaFrame>(
                         MediaFrame{.encoding = Encoding::kOpus,
                                    .rtp_time = static_cast<std::uint32_t>(voice.next_sample),
                                    .payloads = {Bytes(frame->begin(), frame->end())}}));
      voice.next_sample += samples_in(voice.encoder->frame_duration());
    }
  });
}

void MediaFeed::want(std::set<Encoding> encodings) {
  pictures_.with([&](Pictures& pictures) { pictures.wanted = std::move(encodings); });
}

void MediaFeed::ask_for_key_frame(Encoding encoding) {
  pictures_.with([&](Pictures& pictures) {
    pictures.wanted.insert(encoding);
    pictures.keys_due.insert(encoding);
  });
  wake_.push(true);
}

void MediaFeed::run(const std::stop_token& stop) {
  yield_to_live_work();
  Scaler scaler;
  std::map<Encoding, BrowserEncoder> encoders;
  for (std::int64_t encoded = 0; !stop.stop_requested();) {
    (void)wake_.pop(stop);
    const auto job = pictures_.with([](Pictures& pictures) {
      auto taken = pictures;
      if (pictures.count > 0) pictures.keys_due.clear();
      return taken;
    });
    const bool is_new = job.count != encoded;
    encoded = job.count;
    for (const auto encoding : {Encoding::kH264, Encoding::kVp8}) {
      const bool key = job.keys_due.contains(encoding);
      if (job.count == 0 || !job.wanted.contains(encoding) || !(is_new || key)) continue;
      auto& encoder = encoders.try_emplace(encoding, encoding).first->second;
      if (auto frame = encoder.encode(no_larger_than(kLargestEncode, job.newest, scaler), key))
        deliver_(this, std::move(frame));
    }
  }
}

std::shared_ptr<const MediaFeed::Still> MediaFeed::still() {
  return stills_.with([&](Stills& stills) {
    const auto pictures = pictures_.get();
    if (pictures.count > (stills.last ? stills.last->number : 0)) {
      const auto jpeg =
          stills.encoder
              .encode(no_larger_than(kLargestStill, pictures.newest, stills.scaler), kStillQuality)
              .data;
      stills.last = std::make_shared<Still>(Still{.number = pictures.count,
                                                  .captured = pictures.newest.captured,
                                                  .jpeg = {jpeg.begin(), jpeg.end()}});
    }
    return stills.last;
  });
}

Size MediaFeed::shape() const {
  return pictures_.with([](const Pictures& pictures) { return pictures.newest.shape; });
}

}  // namespace pitlink::pit
