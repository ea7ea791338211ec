#include "proto/inbox.h"

namespace pitlink {
namespace {

constexpr std::size_t kMaxHeldBytes = std::size_t{16} << 20;

}  // namespace

std::optional<Bytes> Inbox::add(const Packet& packet) {
  auto& message = unfinished_[packet.id];
  overflowed_ = overflowed_ || message.size() + packet.data.size() > max_message_size(packet.id) ||
                held_ > kMaxHeldBytes;
  if (overflowed_) return std::nullopt;
  message.insert(message.end(), packet.data.begin(), packet.data.end());
  held_ += packet.data.size();
  if (packet.data.size() == kFullPacket) return std::nullopt;
  held_ -= message.size();
  return std::move(unfinished_.extract(packet.id).mapped());
}

void Inbox::drop_media() {
  std::erase_if(unfinished_, [this](const auto& entry) {
    if (priority_of(entry.first) == Priority::kHigh) return false;
    held_ -= entry.second.size();
    return true;
  });
}

}  // namespace pitlink
