#include "common/sensors/bus_clocks.h"

#include <fmt/format.h>

namespace pitlink {
namespace {

// Fewer frames may well share a stamp.
constexpr std::size_t kFrozenRun = 50;
constexpr std::size_t kFrozenLog = 10;
// Some seconds of a full bus.
constexpr std::size_t kLongestRunSeen = 20'000;
constexpr Duration kOtherClock = 1s;
constexpr std::size_t kFramesToOtherBus = 256;

}  // namespace

Reading* BusClocks::ahead(std::size_t index) {
  while (index >= ahead_.size() && !ended_) {
    Entry entry;
    ended_ = !format_->next(entry.reading);
    entry.line = format_->line();
    if (!ended_) ahead_.push_back(std::move(entry));
  }
  return index < ahead_.size() ? &ahead_[index].reading : nullptr;
}

bool BusClocks::next(Reading& reading) {
  if (ahead_.empty()) {
    ended_ = ended_ || !format_->next(reading);
    if (ended_) return false;
    line_ = format_->line();
  } else {
    reading = std::move(ahead_.front().reading);
    line_ = ahead_.front().line;
    ahead_.pop_front();
  }
  if (reading.is_gps()) return true;
  thaw(reading);
  align(reading);
  ++frames_;
  return true;
}

void BusClocks::thaw(Reading& frame) {
  repeats_ = frames_ > 0 && frame.at == last_stamp_ ? repeats_ + 1 : 0;
  last_stamp_ = frame.at;
  if (repeats_ == 1) {
    std::size_t more = 0;
    while (more < kLongestRunSeen && ahead(more) != nullptr && ahead(more)->at == frame.at) ++more;
    const auto* after = ahead(more);
    const auto run = static_cast<std::int64_t>(more) + 2;
    const bool whole_log = frames_ == 1 && after == nullptr;
    step_ = {};
    if (more + 2 >= (whole_log ? kFrozenLog : kFrozenRun)) {
      const auto until_next = after != nullptr ? after->at - frame.at : 0us;
      step_ = until_next > 0us ? std::min<Duration>(until_next / run, 1s) : 1ms;
      account_.assumptions.insert(until_next > 0us
                                      ? "the times stand still for a while, so those frames are "
                                        "spread evenly up to the next time"
                                      : "the times stand still, so the frames are put 1 ms apart");
    }
  }
  frame.at += repeats_ * step_;
}

bool BusClocks::others_go_on(const std::string& bus) {
  for (std::size_t index = 0; index < kFramesToOtherBus && ahead(index) != nullptr; ++index) {
    const auto& later = *ahead(index);
    const auto other = later.is_gps() || later.bus == bus ? buses_.end() : buses_.find(later.bus);
    if (other != buses_.end())
      return std::chrono::abs(later.at + other->second.offset - last_at_) <= kOtherClock;
  }
  return false;
}

void BusClocks::align(Reading& frame) {
  const bool same_bus = last_bus_ != nullptr && last_bus_->first == frame.bus;
  if (!same_bus) last_bus_ = &*buses_.try_emplace(frame.bus).first;
  auto& bus = last_bus_->second;
  const auto off_by = frame.at + bus.offset - last_at_;
  const bool is_new = !std::exchange(bus.seen, true);
  const auto before = std::exchange(bus.off_by, std::nullopt);
  if (std::chrono::abs(off_by) > kOtherClock && buses_.size() > 1 && others_go_on(frame.bus)) {
    bus.off_by = off_by;
    // Once is a stray stamp, which the time axis replaces.
    if (is_new || (before && std::chrono::abs(off_by - *before) <= kOtherClock)) {
      bus.offset -= off_by;
      account_.assumptions.insert(fmt::format(
          "the clocks of the buses differ, so {} is moved to where its frames lie in the file",
          frame.bus));
    }
  }
  frame.at += bus.offset;
  if (!bus.off_by || frame.at == last_at_) last_at_ = frame.at;
}

}  // namespace pitlink
