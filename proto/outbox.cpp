#include "proto/outbox.h"

#include <algorithm>

#include "proto/link_terms.h"

namespace pitlink {
namespace {

constexpr std::size_t kMaxQueuedBytes = std::size_t{8} << 20;
constexpr std::size_t kSpareBuffers = 8;

constexpr Duration shelf_life(Priority priority, bool thin) {
  switch (priority) {
    case Priority::kMedium: return thin ? kThinTurn * 7 / 4 : 120ms;
    case Priority::kLow: return 1s;
    default: return Duration::max();
  }
}

}  // namespace

bool Outbox::push(Id id, ByteView message, Time now) {
  auto& queue = classes_[static_cast<std::size_t>(priority_of(id))];
  if (message.size() > max_message_size(id) || queue.bytes + message.size() > kMaxQueuedBytes) {
    return false;
  }
  auto lane = std::ranges::find(queue.lanes, id, &Lane::id);
  if (lane == queue.lanes.end()) lane = queue.lanes.insert(lane, Lane{id, {}});
  drop_stale(queue, *lane, now);
  // Only the newest of these is worth sending.
  if (id == Id::kThinReadings && !lane->messages.empty() && lane->messages.front().sent == 0)
    retire_front(queue, *lane);
  Bytes buffer;
  if (!spare_buffers_.empty()) {
    buffer = std::move(spare_buffers_.back());
    spare_buffers_.pop_back();
  }
  // A long-lived small message must not pin a picture's worth of memory.
  if (priority_of(id) == Priority::kHigh && !lane->messages.empty()) buffer = Bytes();
  buffer.assign(message.begin(), message.end());
  lane->messages.push_back({std::move(buffer), now});
  queue.bytes += message.size();
  return true;
}

std::optional<Outbox::Piece> Outbox::pop(Priority lowest, Time now) {
  for (std::size_t priority = 0; priority <= static_cast<std::size_t>(lowest); ++priority) {
    if (auto piece = pop_only(static_cast<Priority>(priority), now)) return piece;
  }
  return std::nullopt;
}

std::optional<Outbox::Piece> Outbox::pop_only(Priority priority, Time now) {
  auto& queue = classes_[static_cast<std::size_t>(priority)];
  for (std::size_t tried = 0; tried < queue.lanes.size(); ++tried) {
    queue.turn = (queue.turn + 1) % queue.lanes.size();
    if (auto piece = pop_from(queue, queue.lanes[queue.turn], now)) return piece;
  }
  return std::nullopt;
}

std::optional<Outbox::Piece> Outbox::pop_from(Class& queue, Lane& lane, Time now) {
  drop_stale(queue, lane, now);
  if (lane.messages.empty()) return std::nullopt;
  auto& message = lane.messages.front();
  const auto size = std::min(message.data.size() - message.sent, kFullPacket);
  const auto data = ByteView(message.data).subspan(message.sent, size);
  message.sent += size;
  queue.bytes -= size;
  if (size < kFullPacket) retire_front(queue, lane);
  return Piece{lane.id, data};
}

void Outbox::retire_front(Class& queue, Lane& lane) {
  auto& message = lane.messages.front();
  queue.bytes -= message.data.size() - message.sent;
  if (spare_buffers_.size() == kSpareBuffers) spare_buffers_.pop_back();
  spare_buffers_.push_back(std::move(message.data));
  lane.messages.pop_front();
}

void Outbox::drop_media() {
  auto& medium = classes_[static_cast<std::size_t>(Priority::kMedium)];
  for (auto& lane : medium.lanes) {
    if (!lane.messages.empty() && lane.messages.front().sent > 0) retire_front(medium, lane);
  }
  for (auto& queue : std::span(classes_).subspan(static_cast<std::size_t>(Priority::kLow)))
    queue = {};
}

void Outbox::drop_stale(Class& queue, Lane& lane, Time now) {
  const auto life = shelf_life(priority_of(lane.id), thin_);
  while (!lane.messages.empty() && lane.messages.front().sent == 0 &&
         now - lane.messages.front().queued_at > life) {
    retire_front(queue, lane);
  }
}

}  // namespace pitlink
