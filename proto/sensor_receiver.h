// Puts the chunks of the car's sensor log in order, each once. Not thread-safe.
#pragma once

#include <map>
#include <optional>

#include "proto/sensor_sender.h"

namespace pitlink {

class SensorReceiver {
 public:
  /// Returns the chunk's readings if they have come ahead of their turn, and so are news.
  ByteView add(ByteView message) {
    FieldReader in(message);
    const auto number = in.get<std::uint64_t>();
    const auto held_before = in.get<std::uint32_t>();
    if (!in.ok() || number < lacking_) return {};
    oldest_ = std::max(oldest_, number - std::min<std::uint64_t>(held_before, number));
    // The chunk whose turn it is makes room, so it may go further past the limit.
    const bool early = number > std::max(lacking_, oldest_);
    if (held_ > (early ? 4 : 8) * SensorSender::kWindow) return {};
    const auto [entry, fresh] = waiting_.try_emplace(number, in.rest().begin(), in.rest().end());
    if (fresh) held_ += entry->second.size() + kBookkeeping;
    return fresh && early ? ByteView(entry->second) : ByteView();
  }

  /// The packed readings whose turn it is.
  [[nodiscard]] std::optional<ByteView> next() const {
    if (waiting_.empty() || waiting_.begin()->first > std::max(lacking_, oldest_))
      return std::nullopt;
    return waiting_.begin()->second;
  }
  /// Those have been dealt with.
  void pop() {
    const auto entry = waiting_.extract(waiting_.begin());
    if (lacking_ > 0 && entry.key() > lacking_) ++gaps_;
    lacking_ = entry.key() + 1;
    held_ -= entry.mapped().size() + kBookkeeping;
  }

  [[nodiscard]] Bytes receipt() const {
    Bytes message;
    FieldWriter(message).put(lacking_);
    return message;
  }
  /// How often the car's memory ran over before the link could carry it.
  [[nodiscard]] int gaps() const { return gaps_; }

 private:
  static constexpr std::size_t kBookkeeping = 32;

  std::map<std::uint64_t, Bytes> waiting_;
  std::size_t held_ = 0;
  std::uint64_t lacking_ = 0;
  std::uint64_t oldest_ = 0;  ///< That the car still holds.
  int gaps_ = 0;
};

}  // namespace pitlink
