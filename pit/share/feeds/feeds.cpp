#include "pit/share/feeds/feeds.h"

#include "pit/share/feeds/feed.h"

namespace pitlink::pit {

Feeds::Feeds(const std::vector<FeedTarget>& targets, bool recorded, FindOuting find_outing)
    : find_outing_(std::move(find_outing)) {
  for (const auto& target : targets) feeds_.push_back(std::make_unique<Feed>(target, recorded));
}

Feeds::~Feeds() {
  const auto deadline = now() + 2s;
  for (const auto& feed : feeds_) feed->wait_until_sent(deadline);
}

void Feeds::use(const std::shared_ptr<const Catalogue>& catalogue) {
  for (const auto& feed : feeds_) feed->use(catalogue);
}

void Feeds::start_session() {
  for (const auto& feed : feeds_)
    feed->change_backlog([](FeedBacklog& backlog) { backlog.start_session(); });
}

void Feeds::add(ByteView offered, Duration latest) {
  if (feeds_.empty()) return;
  ReadingPacker sound;
  ReadingUnpacker readings(offered);
  while (const auto* reading = readings.next()) {
    if (reading->at <= latest) sound.add(*reading);
  }
  const auto packed = sound.take();
  if (packed.empty()) return;
  for (const auto& feed : feeds_)
    feed->change_backlog([&](FeedBacklog& backlog) { backlog.add(packed); });
}

void Feeds::follow_outing() {
  const auto outing = feeds_.empty() ? std::nullopt : find_outing_();
  if (!outing) return;
  for (const auto& feed : feeds_)
    feed->change_backlog([&](FeedBacklog& backlog) { backlog.describe(*outing); });
}

void Feeds::note_gap() {
  for (const auto& feed : feeds_)
    feed->note_loss(
        "some samples never came live; export the outing to the server once it is copied");
}

std::vector<FeedState> Feeds::state() const {
  std::vector<FeedState> states;
  states.reserve(feeds_.size());
  for (const auto& feed : feeds_) states.push_back(feed->state());
  return states;
}

}  // namespace pitlink::pit
