#include "pit/outings/footage/player.h"

#include "pit/outings/footage/voices.h"
#include "proto/note_change.h"

namespace pitlink::pit {
namespace {

constexpr Duration kTick = 8ms;
constexpr Duration kSoundAhead = 300ms;
// Less than this between sound and picture is not noticed; more is corrected by a jump.
constexpr Duration kSoundSlack = 40ms;

}  // namespace

Player::Player(Timeline timeline, State start, std::function<void(const Footage::Frame&)> show)
    : timeline_(std::move(timeline)), show_(std::move(show)), transport_({start, now()}) {
  seek(start.position);
  thread_ = start_worker("player", std::bind_front(&Player::run, this));
}

template <typename Change>
void Player::change(Change change) {
  transport_.with([&](Transport& transport) {
    transport.state = state_of(transport);
    transport.since = now();
    change(transport);
  });
  wake_.push(true);
}

void Player::play(bool playing) {
  change([&](Transport& transport) {
    if (playing && transport.state.position >= timeline_.end())
      transport.state.position = timeline_.begin();
    transport.state.playing = playing;
  });
}

void Player::seek(Duration position) {
  change([&](Transport& transport) {
    transport.state.position = std::clamp(position, timeline_.begin(), timeline_.end());
  });
}

void Player::step(int frames) {
  change([&](Transport& transport) {
    transport.state.playing = false;
    transport.steps += frames;
  });
}

void Player::set_speed(double speed) {
  change([&](Transport& transport) { transport.state.speed = speed; });
}

Player::State Player::state_of(const Transport& transport) const {
  auto state = transport.state;
  if (!state.playing) return state;
  state.position =
      std::min(state.position + from_seconds(to_seconds(now() - transport.since) * state.speed),
               timeline_.end());
  state.playing = state.position < timeline_.end();
  return state;
}

Player::State Player::state() const {
  return transport_.with([this](const Transport& transport) { return state_of(transport); });
}

void Player::run(const std::stop_token& stop) {
  Footage footage(timeline_);
  std::unique_ptr<Voices> voices;
  std::optional<Duration> shown_at;
  while (!stop.stop_requested()) {
    take_steps(footage);
    const auto playback = state();
    const auto frame = footage.at(playback.position);
    if (frame && note_change(shown_at, frame->at)) show_(*frame);
    looked_at_ = playback.position;
    queue_sound(voices, state());
    (void)wake_.pop(stop, playback.playing ? kTick : 1h);
  }
}

void Player::take_steps(Footage& footage) {
  auto steps =
      transport_.with([](Transport& transport) { return std::exchange(transport.steps, 0); });
  auto frame = steps != 0 ? footage.at(state().position) : std::nullopt;
  for (; frame && steps != 0; steps += steps > 0 ? -1 : 1) {
    frame = steps > 0 ? footage.next() : footage.at(frame->at - 1us);
    if (frame) seek(frame->at);
  }
}

void Player::queue_sound(std::unique_ptr<Voices>& voices, const State& state) {
  const auto [from, blocks] = sound_.with(
      [](const Queued& sound) { return std::pair(sound.at, std::ssize(sound.blocks)); });
  auto end = from + blocks * kBlockDuration;
  const bool audible = state.playing && state.speed == 1;
  if (!audible || !voices || state.position < from - 2 * kSoundSlack || state.position > end) {
    voices = audible ? std::make_unique<Voices>(timeline_, state.position) : nullptr;
    sound_.set({end = state.position});
  }
  for (Block block; voices && end < state.position + kSoundAhead; end += kBlockDuration) {
    voices->read(block);
    sound_.with([&](Queued& sound) { sound.blocks.push_back(block); });
  }
  // With no speaker to take it, sound that is past is dropped here.
  sound_.with([&](Queued& sound) {
    for (; !sound.blocks.empty() && sound.at < state.position - kSoundSlack;
         sound.at += kBlockDuration)
      sound.blocks.pop_front();
  });
}

void Player::mix_into(Block& block) {
  const auto playback = state();
  sound_.with([&](Queued& sound) {
    if (!playback.playing || sound.blocks.empty() || sound.at > playback.position + kSoundSlack)
      return;
    std::ranges::transform(block, sound.blocks.front(), block.begin(), std::plus());
    sound.blocks.pop_front();
    sound.at += kBlockDuration;
  });
}

}  // namespace pitlink::pit
