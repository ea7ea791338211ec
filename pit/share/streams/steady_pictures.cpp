#include "pit/share/streams/steady_pictures.h"

#include "common/video/letterbox.h"

namespace pitlink::pit {
namespace {

// OBS waits up to about a second for late sound.
constexpr Duration kLongestGap = 400ms;
constexpr Duration kRepeatPeriod = 100ms;
// A viewer who joins starts from the last key frame.
constexpr Duration kOwnKeyPeriod = 2s;
constexpr Duration kOverdue = 1s;
constexpr int kOwnQuantizer = 4;

SharedFramePtr shared_frame(const CodedPicture& coded, Time captured) {
  return std::make_shared<SharedFrame>(
      SharedFrame{coded.codec, captured, {coded.data.begin(), coded.data.end()}});
}

}  // namespace

void SteadyPictures::add(const CodedPicture& coded, const Picture& picture, Time now) {
  // Snapshots are JPEG, which is not among the stream's codecs.
  const auto frame = coded.codec == Codec::kJpeg ? nullptr : shared_frame(coded, picture.captured);
  state_.with([&](State& state) {
    state.newest = picture;
    state.newest_came = now;
    if (!frame) {
      state.codec = state.codec.value_or(Codec::kMpeg4);
      state.passing_on = false;
    } else if (coded.key) {
      state.codec = coded.codec;
      state.passing_on = true;
      state.own_key_at.reset();
      ++state.car_keys;
    }
    state.newest_sent = state.passing_on;
    if (!state.passing_on) return;
    state.backlog.add(frame, coded.key);
    state.last_sent = now;
  });
}

void SteadyPictures::expect_period(Duration period) {
  state_.with([&](State& state) { state.period = period; });
}

void SteadyPictures::fill_gap(bool watched, Time now) {
  const auto job = state_.with([&](State& state) { return next_job(state, watched, now); });
  if (!job) return;
  const auto coded = encode(*job);
  auto frame = shared_frame(coded, job->picture.captured);
  state_.with([&](State& state) {
    // The car's stream has started again meanwhile.
    if (state.car_keys != job->car_keys) return;
    if (coded.key) state.own_key_at = now;
    state.backlog.add(std::move(frame), coded.key);
  });
}

std::optional<SteadyPictures::Job> SteadyPictures::next_job(State& state, bool watched, Time now) {
  if (!state.codec) return std::nullopt;
  if (state.passing_on && now - state.last_sent < kLongestGap) return std::nullopt;
  if (!watched) {
    // The next viewer must not start with frames from long ago.
    state.passing_on = false;
    state.own_key_at.reset();
    state.backlog.clear();
    return std::nullopt;
  }
  if (state.newest_sent && now - state.last_sent < kRepeatPeriod) return std::nullopt;
  Job job{.picture = state.newest,
          .codec = *state.codec,
          .key = !state.own_key_at || now - *state.own_key_at >= kOwnKeyPeriod,
          .stale = now - state.newest_came > state.period + kOverdue,
          .car_keys = state.car_keys};
  job.picture.captured = now;
  state.passing_on = false;
  state.newest_sent = true;
  state.last_sent = now;
  return job;
}

CodedPicture SteadyPictures::encode(const Job& job) {
  auto picture = scaler_.scale(job.picture, even(job.picture.size()));
  if (job.stale) picture = without_colour(picture, pool_);
  return job.codec == Codec::kH264
             ? h264_.encode(picture, {.quantizer = kOwnQuantizer, .key = job.key})
             : mpeg4_.encode(picture, kOwnQuantizer, job.key);
}

std::optional<Codec> SteadyPictures::codec() const {
  return state_.with([](const State& state) { return state.codec; });
}

Backlog SteadyPictures::backlog() const {
  return state_.with([](const State& state) { return state.backlog; });
}

}  // namespace pitlink::pit
