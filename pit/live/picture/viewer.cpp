#include "pit/live/picture/viewer.h"

#include "proto/command.h"

namespace pitlink::pit {
namespace {

constexpr std::size_t kRecentSamples = 256;
constexpr Duration kKeyFrameRequestInterval = 100ms;

}  // namespace

Viewer::Viewer(Channel& channel, Sink sink) : channel_(channel), sink_(std::move(sink)) {
  thread_ = start_worker("decoder", [this](const std::stop_token& stop) {
    while (const auto arrival = arrivals_.pop(stop, 24h * 365)) decode(*arrival);
  });
}

void Viewer::receive(Bytes message) {
  if (const auto bytes = message.size(); !arrivals_.push({std::move(message), now()}, bytes))
    figures_.with([](Figures& figures) { ++figures.state.undecodable; });
}

void Viewer::decode(const Arrival& arrival) {
  const auto coded = CodedPicture::read(arrival.message);
  if (!coded) return;
  const bool snapshot = coded->codec == Codec::kJpeg;
  const bool follows = std::exchange(next_sequence_, std::nullopt) == coded->sequence;
  auto picture = coded->key || follows ? decoder_.decode(*coded) : std::nullopt;
  if (!picture) return reject(*coded);
  if (!snapshot) next_sequence_ = coded->sequence + 1;

  const auto offset = channel_.state().peer_clock_offset;
  const auto latest_possible = arrival.at - coded->capture_delay - coded->encode_delay;
  picture->captured =
      offset ? std::min(coded->captured - *offset, latest_possible) : latest_possible;
  const auto decoded = now();
  sink_(*picture, *coded);
  count(*coded, picture->captured, arrival.at, decoded);
}

void Viewer::reject(const CodedPicture& coded) {
  figures_.with([](Figures& figures) { ++figures.state.undecodable; });
  if (coded.codec == Codec::kJpeg || now() - key_frame_asked_at_ < kKeyFrameRequestInterval) return;
  key_frame_asked_at_ = now();
  channel_.send(
      Id::kCommand,
      as_bytes(to_message(Command{Command::Action::kKeyFrame, coded.sequence, coded.camera})));
}

void Viewer::count(const CodedPicture& coded, Time captured, Time arrived, Time decoded) {
  figures_.with([&](Figures& figures) {
    auto& state = figures.state;
    const double weight = std::clamp(to_seconds(decoded - state.decoded) * 2, 0.05, 1.0);
    const auto blend = [&](Duration& average, Duration sample) {
      average += from_seconds(to_seconds(sample - average) * weight);
    };
    blend(state.delays.capture, coded.capture_delay);
    blend(state.delays.encode, coded.encode_delay);
    blend(state.delays.network, arrived - captured - coded.capture_delay - coded.encode_delay);
    blend(state.delays.decode, decoded - arrived);
    ++state.pictures;
    state.bytes += std::ssize(coded.data);
    state.captured = captured;
    state.decoded = decoded;
    state.size = coded.size;
    state.camera = coded.camera;
    figures.recent.push_back({decoded, coded.data.size()});
    if (figures.recent.size() > kRecentSamples) figures.recent.pop_front();
  });
}

ViewerState Viewer::state(Duration period) const {
  return figures_.with([&](const Figures& figures) {
    auto state = figures.state;
    if (figures.recent.empty()) return state;
    // From one picture to another, so that the figures do not jitter with the window's edge.
    const auto end = std::max(state.decoded, now() - 2 * period);
    const auto window = std::max<Duration>(1s, 3 * period);
    int pictures = 0;
    std::size_t bytes = 0;
    auto sample = figures.recent.rbegin();
    for (; sample + 1 != figures.recent.rend() && end - sample[1].at <= window; ++sample) {
      ++pictures;
      bytes += sample->bytes;
    }
    if (pictures > 0 && end > sample->at) {
      state.fps = pictures / to_seconds(end - sample->at);
      state.bitrate = BitRate::of(bytes, end - sample->at);
    }
    return state;
  });
}

}  // namespace pitlink::pit
