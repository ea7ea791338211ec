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

constexpr Duration kFailsWithin = 3s;
constexpr Duration kFirstWait = 1s;
constexpr Duration kLongestWait = 8s;

}  // namespace

Handover::Choice Handover::choose(const Facts& facts, Time now) {
  if (!suits_the_pit(facts)) {
    *this = {};
    return Choice::kLiveEncoder;
  }
  // What the link could not do before an outage is no guide to what it can do now.
  if (facts.link.resumptions != resumptions_ || facts.stream.camera != camera_) {
    *this = {};
    resumptions_ = facts.link.resumptions;
    camera_ = facts.stream.camera;
  }
  if (facts.link.takes_picture && !facts.link.held_up) link_had_room_at_ = now;
  if (sharing_ && !may_stay(facts, now)) {
    leave(facts, now);
  } else if (!sharing_ && may_join(facts, now)) {
    sharing_ = true;
    joined_at_ = now;
  }
  if (facts.stream.key) key_at_ = now;
  return sharing_ ? Choice::kRecording : Choice::kStandIn;
}

bool Handover::suits_the_pit(const Facts& facts) const {
  const auto& asked = facts.asked;
  const auto& stream = facts.stream;
  const auto codec = asked.codec == "h264" ? Codec::kH264 : Codec::kMpeg4;
  const double ceiling_kbit = asked.bitrate_kbit * facts.share * (sharing_ ? kCeilingToStay : 1);
  return asked.running && asked.mode == Mode::kVideo && codec == stream.codec &&
         live_size(asked, stream.size) == stream.size && asked.fps >= stream.fps * 0.99 &&
         asked.enhance.empty() && asked.quantizer == 0 && stream.rate.kbit <= ceiling_kbit;
}

bool Handover::may_join(const Facts& facts, Time now) const {
  return facts.stream.key && !facts.stream.late && now >= may_join_at_ &&
         link_had_room_at_ == now &&
         facts.stream.rate.kbit <= kCapacityToJoin * facts.share * facts.link.capacity.kbit;
}

bool Handover::may_stay(const Facts& facts, Time now) const {
  const bool link_full = now - link_had_room_at_ > kPatience &&
                         (now - key_at_ > kPatienceAfterKeyFrame || link_had_room_at_ < key_at_);
  return facts.link.up && !link_full && !facts.broken && !facts.stream.late &&
         facts.stream.rate.kbit <= kCapacityToStay * facts.share * facts.link.capacity.kbit;
}

void Handover::leave(const Facts& facts, Time now) {
  sharing_ = false;
  const bool failed = now - joined_at_ < kFailsWithin && !facts.broken;
  wait_ = failed ? std::clamp<Duration>(2 * wait_, kFirstWait, kLongestWait) : 0us;
  may_join_at_ = now + wait_;
}

}  // namespace pitlink::car
