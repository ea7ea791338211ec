#include "car/live/handover.h"

#include <algorithm>

#include "car/live/live_video.h"

namespace pitlink::car {
namespace {

// The most of the link's capacity that the stream may take.
constexpr double kCapacityToJoin = 0.7;
constexpr double kCapacityToStay = 0.85;
// The stream's rate wavers from second to second.
constexpr double kCeilingToStay = 1.1;

// Frames go on into a full link for this long: enough for TCP to repair one loss, or, after a key
// frame, for that to cross. Any longer, and a sudden fade would find a queue of large frames.
constexpr Duration kPatience = 50ms;
constexpr Duration kPatienceAfterKeyFrame = 120ms;

// The pit's picture stays under 200 ms old.
constexpr Duration kBetweenFramesWhileLate = 120ms;

constexpr Duration kFailsWithin = 3s;
constexpr Duration kFirstWait = 1s;
constexpr Duration kLongestWait = 8s;

}  // namespace

Handover::Choice Handover::choose(const Facts& facts, Time now) {
  const auto choice = choose_encoder(facts, now);
  if (choice == Choice::kRecording) return choice;
  if (facts.stream.late && now - live_frame_at_ < kBetweenFramesWhileLate) return Choice::kNeither;
  live_frame_at_ = now;
  return choice;
}

Handover::Choice Handover::choose_encoder(const Facts& facts, Time now) {
  if (!suits_the_pit(facts)) {
    attempt_ = {};
    return Choice::kLiveEncoder;
  }
  // What the link could not do before an outage is no guide to what it can do now.
  if (facts.link.resumptions != attempt_.resumptions || facts.stream.camera != attempt_.camera) {
    attempt_ = {.camera = facts.stream.camera, .resumptions = facts.link.resumptions};
  }
  if (facts.link.takes_picture && !facts.link.held_up) attempt_.link_had_room_at = now;
  if (attempt_.sharing && !may_stay(facts, now)) {
    leave(facts, now);
  } else if (!attempt_.sharing && may_join(facts, now)) {
    attempt_.sharing = true;
    attempt_.joined_at = now;
  }
  if (facts.stream.key) attempt_.key_at = now;
  return attempt_.sharing ? Choice::kRecording : Choice::kStandIn;
}

bool Handover::suits_the_pit(const Facts& facts) const {
  const auto& asked = facts.asked;
  const auto& stream = facts.stream;
  const auto codec = asked.codec == "h264" ? Codec::kH264 : Codec::kMpeg4;
  const double ceiling_kbit =
      asked.bitrate_kbit * facts.share * (attempt_.sharing ? kCeilingToStay : 1);
  return asked.running && asked.mode == Mode::kVideo && codec == stream.codec &&
         live_size(asked, stream.size) == stream.size && asked.fps >= stream.fps * 0.99 &&
         asked.enhance.empty() && asked.quantizer == 0 && stream.rate.kbit <= ceiling_kbit;
}

bool Handover::may_join(const Facts& facts, Time now) const {
  return facts.stream.key && !facts.stream.late && now >= attempt_.may_join_at &&
         attempt_.link_had_room_at == now &&
         facts.stream.rate.kbit <= kCapacityToJoin * facts.share * facts.link.capacity.kbit;
}

bool Handover::may_stay(const Facts& facts, Time now) const {
  const bool link_full = now - attempt_.link_had_room_at > kPatience &&
                         (now - attempt_.key_at > kPatienceAfterKeyFrame ||
                          attempt_.link_had_room_at < attempt_.key_at);
  return facts.link.up && !link_full && !facts.broken && !facts.stream.late &&
         facts.stream.rate.kbit <= kCapacityToStay * facts.share * facts.link.capacity.kbit;
}

void Handover::leave(const Facts& facts, Time now) {
  attempt_.sharing = false;
  const bool failed = now - attempt_.joined_at < kFailsWithin && !facts.broken;
  attempt_.wait = failed ? std::clamp<Duration>(2 * attempt_.wait, kFirstWait, kLongestWait) : 0us;
  attempt_.may_join_at = now + attempt_.wait;
}

}  // namespace pitlink::car
