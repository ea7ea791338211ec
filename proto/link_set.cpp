#include "proto/link_set.h"

#include "proto/thin_judge.h"

namespace pitlink {
namespace {

constexpr Duration kUrgentDial = 30ms;
constexpr Duration kUrgentMeteredDial = 50ms;
// A dial takes 40 ms of the thinnest link. Once a queue stands there, every answer comes too late,
// and at the urgent pace the dials alone would keep that queue up for ever.
constexpr Duration kLongOutageDial = 90ms;
constexpr Duration kLongOutage = 4s;
constexpr Duration kStandbyDial = 150ms;
constexpr Duration kMeteredDial = 1s;
constexpr Duration kUnprovenDial = 5s;
// So that a pit that starts in range of a free link never pays for a picture.
constexpr Duration kHeadStartOfFreeLinks = 500ms;

// With their headers, the probes of a metered link come to about 3 MB an hour.
constexpr Standby::Pace kMeteredPace{.between_probes = 500ms, .between_measurements = 60s};
constexpr Standby::Pace kCalmPace{.between_probes = 100ms, .between_measurements = 1s};
constexpr Standby::Pace kEagerPace{.between_probes = 100ms, .between_measurements = 100ms};

/// The key's two messages are about 450 bytes longer than TCP's first two.
bool suggests_thin(Handshake handshake) {
  const auto time_for = [](std::size_t bytes) { return ThinJudge::kThinBelow.time_for(bytes); };
  return handshake.connecting > time_for(140) &&
         handshake.authenticating - handshake.connecting > time_for(450);
}

}  // namespace

std::size_t LinkSet::add(Kind kind) {
  links_.push_back({.kind = kind});
  return links_.size() - 1;
}

std::optional<Duration> LinkSet::dial_interval(std::size_t link, const Present& present) const {
  const auto& entry = links_.at(link);
  const bool metered = entry.kind.metered;
  if (metered && !in_use_ && present.now - began_ < kHeadStartOfFreeLinks) return std::nullopt;
  if (entry.standby &&
      entry.standby->overdue(present.now) < (metered && !present.stalled ? 2s : 250ms))
    return std::nullopt;
  const bool urgent = present.stalled;
  if (!urgent && (link == in_use_ || !present.state.up)) return std::nullopt;
  if (entry.is_unproven()) return kUnprovenDial;
  // A car that is switched off must not use up a metered link's allowance.
  if (metered && !(urgent && in_use_ && present.now - present.state.heard_at < 30s))
    return kMeteredDial;
  if (entry.thin) return 2 * kStandbyDial;
  if (!urgent) return kStandbyDial;
  if (present.now - answered_at_ > kLongOutage) return kLongOutageDial;
  return metered ? kUrgentMeteredDial : kUrgentDial;
}

LinkSet::Use LinkSet::on_open(std::size_t link, Handshake handshake, const Greeting& pit,
                              const Present& present) {
  auto& entry = links_.at(link);
  // One slow handshake may have met a stall. It counts where nothing better is known.
  const bool was_wide = entry.wide_at && present.now - *entry.wide_at < 20s;
  entry.thin = suggests_thin(handshake) && !was_wide &&
               (!entry.handshake || entry.thin || suggests_thin(*entry.handshake));
  entry.handshake = handshake;
  entry.standby.reset();
  // A learnt address may lead to another car with the same key.
  if (present.stalled && !entry.is_unproven()) return Use::kSession;
  // The old connection has come back in the meantime.
  if (link == in_use_) return Use::kNone;
  entry.standby.emplace(pit, present.now);
  return Use::kStandby;
}

LinkChoice::Option LinkSet::describe(std::size_t link, const Present& present) const {
  const auto& entry = links_.at(link);
  if (link == in_use_) {
    const auto& state = present.state;
    return {.metered = entry.kind.metered,
            .answering = !present.stalled && !state.faltering,
            .capacity = state.thin ? std::optional(ThinJudge::kThinBelow) : state.peer_capacity,
            .measured_at = state.heard_at};
  }
  if (!entry.standby) return {.metered = entry.kind.metered};
  return {.metered = entry.kind.metered,
          .answering = entry.standby->answering(present.now),
          .capacity = entry.standby->capacity(),
          .measured_at = entry.standby->measured_at()};
}

std::optional<std::size_t> LinkSet::choose(const Present& present) {
  if (!present.stalled) answered_at_ = present.now;
  if (!in_use_) return std::nullopt;
  auto& used = links_.at(*in_use_);
  if (present.state.up) used.thin = present.state.thin;
  if (present.state.up &&
      present.state.peer_capacity.value_or(BitRate{}).kbit > LinkChoice::kWillDo.kbit)
    used.wide_at = present.now;
  if (links_.size() == 1) return std::nullopt;
  std::vector<LinkChoice::Option> options;
  for (std::size_t link = 0; link < links_.size(); ++link) {
    auto& option = options.emplace_back(describe(link, present));
    // A thin link takes so long to get going that a blink is better waited out.
    const bool thin = option.capacity && ThinJudge::is_thin(*option.capacity);
    if (thin && link != in_use_ && present.now - present.state.heard_at < 400ms)
      option.answering = false;
  }
  return choice_.choose(options, *in_use_, wanted_, present.now);
}

LinkTerms LinkSet::move_to(std::size_t link) {
  auto& entry = links_.at(link);
  LinkTerms terms{.ceiling_kbit = entry.kind.metered ? static_cast<int>(metered_ceiling_.kbit) : 0};
  if (entry.standby && entry.standby->capacity()) {
    terms.round_trip = entry.standby->round_trip();
    terms.capacity_kbit = static_cast<int>(entry.standby->capacity()->kbit);
    entry.thin = ThinJudge::is_thin({static_cast<double>(terms.capacity_kbit)});
  } else if (in_use_ && link != in_use_ && entry.handshake) {
    terms.round_trip = entry.handshake->connecting;
  }
  terms.thin = entry.thin;
  if (entry.standby) entry.has_stood_by = true;
  entry.standby.reset();
  in_use_ = link;
  return terms;
}

Standby* LinkSet::standby(std::size_t link) {
  auto& standby = links_.at(link).standby;
  return standby ? &*standby : nullptr;
}

void LinkSet::transmit(std::size_t link, Bytes& out, const Present& present) {
  auto& entry = links_.at(link);
  if (!entry.standby) return;
  if (entry.standby->answering(present.now)) entry.has_stood_by = true;
  const bool eager = in_use_ && LinkChoice::is_short(describe(*in_use_, present), wanted_);
  entry.standby->transmit(out,
                          entry.kind.metered ? kMeteredPace
                          : eager            ? kEagerPace
                                             : kCalmPace,
                          present.now);
}

}  // namespace pitlink
