#include "proto/sensor_sender.h"
#include "proto/note_change.h"

#include <utility>

namespace pitlink {
namespace {

constexpr std::size_t kChunkBytes = 4000;
// Pictures take two thirds of the link. This fits beside them and the voice.
constexpr double kSensorShare = 0.2;
constexpr Duration kMostCredit = 60ms;
constexpr Duration kNewestInterval = 50ms;
constexpr std::size_t kMostIds = 2048;
// Twice what copying keeps queued, so that the log goes before the recordings.
constexpr Duration kBacklogQueued = 80ms;

}  // namespace

void SensorSender::add(const Reading& reading) {
  open_.add(reading);
  thin_.add(reading);
  if (open_.size() >= kChunkBytes) close_chunk();
  auto key = reading.is_gps() ? std::pair(reading.sentence.substr(0, 6), 0U)
                              : std::pair(reading.bus, reading.frame.full_id());
  if (newest_.size() < kMostIds || newest_.contains(key)) newest_[std::move(key)] = reading;
}

void SensorSender::close_chunk() {
  auto& chunk = chunks_.emplace_back(open_.take());
  chunk.shrink_to_fit();
  held_ += chunk.size();
  while (held_ > most_held_) drop_oldest();
}

void SensorSender::drop_oldest() {
  held_ -= chunks_.front().size();
  if (sent_ > 0) {
    --sent_;
    unconfirmed_ -= chunks_.front().size();
  }
  chunks_.pop_front();
  ++first_;
}

void SensorSender::confirm(ByteView message) {
  const auto lacking = FieldReader(message).get<std::uint64_t>();
  // A receipt for more than there is was meant for the car as it was before a restart.
  if (lacking > first_ + chunks_.size()) return;
  while (first_ < lacking) drop_oldest();
}

void SensorSender::pump(const LinkState& link, Time now, const Send& send) {
  if (!link.up) return;
  if (link.thin) {
    // The log waits for a wider link.
    if (const auto packed = thin_.pack(now); !packed.empty()) send(Id::kThinReadings, packed);
    return;
  }
  // High priority is never given up, so all that is added now would have to cross, however late.
  if (link.clogged) return;
  // What went with spare capacity may have been given up. The pit passes over repeats.
  if (note_change(resumptions_, link.resumptions)) {
    sent_ = unconfirmed_ = 0;
    credit_bytes_ = 0;
  }
  const auto earned = [&](Duration time) {
    return kSensorShare * static_cast<double>(link.capacity.bytes_in(time));
  };
  const auto waited = std::min<Duration>(now - std::exchange(pumped_at_, now), kMostCredit);
  credit_bytes_ = std::min(credit_bytes_ + earned(waited), earned(kMostCredit));

  if (credit_bytes_ > 0 && !has_unsent() && open_.size() > 0 && unconfirmed_ < kWindow) {
    close_chunk();
    const auto bytes = has_unsent() ? send_next(Id::kSensorLog, send) : 0;
    credit_bytes_ -= static_cast<double>(bytes);
    if (bytes > 0) newest_.clear();
  } else if (credit_bytes_ > 0 && !newest_.empty() && now - newest_sent_at_ >= kNewestInterval) {
    // These are sent again in the log, so they get half the share.
    credit_bytes_ -= 2 * static_cast<double>(send_newest(send));
    newest_sent_at_ = now;
  }
  auto queued = link.spare_queued;
  while (has_unsent() && unconfirmed_ < kWindow &&
         queued <= link.capacity.bytes_in(kBacklogQueued)) {
    const auto bytes = send_next(Id::kSensorBacklog, send);
    if (bytes == 0) break;
    queued += bytes;
  }
}

std::size_t SensorSender::send_next(Id id, const Send& send) {
  const auto& chunk = chunks_[sent_];
  message_.clear();
  FieldWriter(message_)
      .put(std::uint64_t{first_ + sent_})
      .put(static_cast<std::uint32_t>(sent_))
      .put(chunk);
  if (!send(id, message_)) return 0;
  ++sent_;
  unconfirmed_ += chunk.size();
  return message_.size();
}

std::size_t SensorSender::send_newest(const Send& send) {
  std::vector<const Reading*> readings;
  readings.reserve(newest_.size());
  for (const auto& [key, reading] : newest_) readings.push_back(&reading);
  std::ranges::sort(readings, {}, &Reading::at);
  ReadingPacker packer;
  for (const auto* reading : readings) packer.add(*reading);
  const auto message = packer.take();
  if (send(Id::kSensorsNow, message)) newest_.clear();
  return message.size();
}

}  // namespace pitlink
