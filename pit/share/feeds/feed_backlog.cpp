#include "pit/share/feeds/feed_backlog.h"

namespace pitlink::pit {
namespace {

// What holding a chunk costs beside its bytes.
constexpr std::size_t kChunkOverhead = 48;

}  // namespace

void FeedBacklog::start_session() {
  auto& last = sessions_.back();
  // Readings of an outing that was never named have no time.
  if (!last.outing || !last.first_at) {
    for (const auto& chunk : last.chunks) bytes_ -= chunk.size() + kChunkOverhead;
    sessions_.pop_back();
  }
  sessions_.emplace_back();
}

void FeedBacklog::describe(const FeedOuting& outing) {
  auto& known = sessions_.back().outing;
  if (!known) known = outing;
  if (known->id != outing.id) return;
  known->started = outing.started;
  if (!outing.folder.empty()) known->folder = outing.folder;
}

void FeedBacklog::add(ByteView packed) {
  auto& session = sessions_.back();
  ReadingUnpacker readings(packed);
  while (const auto* reading = readings.next()) {
    if (!session.first_at) session.first_at = reading->at;
    session.newest_at = std::max(session.newest_at, reading->at);
  }
  if (!session.first_at) return;
  session.chunks.emplace_back(packed.begin(), packed.end());
  bytes_ += packed.size() + kChunkOverhead;
  while (bytes_ > most_bytes_) drop_oldest();
}

void FeedBacklog::drop_oldest() {
  auto& session =
      *std::ranges::find_if(sessions_, [](const Session& each) { return !each.chunks.empty(); });
  if (!session.dropped_to) session.dropped_to.emplace();
  ReadingUnpacker readings(session.chunks.front());
  while (const auto* reading = readings.next()) session.dropped_to->move_to(*reading);
  bytes_ -= session.chunks.front().size() + kChunkOverhead;
  session.chunks.pop_front();
}

std::optional<FeedBacklog::Step> FeedBacklog::take(std::optional<std::uint64_t> only_of) {
  // A session counts for `behind` until its last batch has been sent.
  while (!only_of && sessions_.size() > 1 && sessions_.front().empty()) sessions_.pop_front();
  auto& session = sessions_.front();
  if (session.empty() || !session.outing ||
      only_of.value_or(session.outing->id) != session.outing->id)
    return std::nullopt;
  Step step{*session.outing, *session.first_at, session.dropped_to};
  session.dropped_to.reset();
  if (step.dropped_to) return step;
  step.packed = std::move(session.chunks.front());
  session.chunks.pop_front();
  bytes_ -= step.packed.size() + kChunkOverhead;
  return step;
}

bool FeedBacklog::empty() const { return std::ranges::all_of(sessions_, &Session::empty); }

Duration FeedBacklog::behind(std::optional<std::pair<std::uint64_t, Duration>> sent_to) const {
  Duration sum{};
  for (const auto& session : sessions_) {
    if (!session.first_at) continue;
    const bool begun = sent_to && session.outing && session.outing->id == sent_to->first;
    const auto from = begun ? std::max(sent_to->second, *session.first_at) : *session.first_at;
    sum += std::max(session.newest_at - from, 0us);
  }
  return sum;
}

}  // namespace pitlink::pit
