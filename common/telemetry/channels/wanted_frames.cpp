#include "common/telemetry/channels/wanted_frames.h"

#include "common/telemetry/channels/limits.h"

namespace pitlink {
namespace {

/// Finds where each of the selector's bits lies by trying them, whatever its byte order.
void require_selection(const Signal& selector, std::uint64_t raw, WantedFrame& frame) {
  Bytes data(CanFrame().data.size());
  for (std::size_t at = 0; at < data.size(); data[at++] = 0) {
    for (unsigned bit = 1; bit <= 0x80; bit <<= 1) {
      data[at] = static_cast<std::uint8_t>(bit);
      const auto weight = selector.raw_in(data).value_or(0);
      if (weight == 0) continue;
      frame.mask.resize(std::max(frame.mask.size(), at + 1));
      frame.value.resize(frame.mask.size());
      frame.mask[at] |= data[at];
      if ((raw & weight) != 0) frame.value[at] |= data[at];
    }
  }
}

std::size_t bytes_to_hold(const Signal& signal) {
  const Bytes data(CanFrame().data.size());
  std::size_t size = 1;
  while (size < data.size() && !signal.raw_in(ByteView(data).first(size))) ++size;
  return size;
}

WantedFrame frame_holding(const Signal& signal, const CanMessage& message) {
  WantedFrame frame{.full_id = message.full_id, .size = bytes_to_hold(signal)};
  const auto* selected = &signal;
  for (auto depth = message.channels.size(); depth > 0 && selected->selector; --depth) {
    const auto& selector = message.channels.at(*selected->selector);
    if (!selected->selected_by.empty())
      require_selection(selector, selected->selected_by.front().first, frame);
    frame.size = std::max(frame.size, bytes_to_hold(selector));
    selected = &selector;
  }
  return frame;
}

/// With patterns spelt out, and each computed channel replaced by what it comes from.
std::vector<const Signal*> decoded_signals_behind(const std::vector<std::string>& channels,
                                                  const Catalogue& catalogue) {
  std::vector<const Signal*> signals;
  const auto& math = *catalogue.math();
  for (const auto& channel : channels) {
    for (const auto* signal : signals_for(catalogue, channel)) {
      const auto sources = math.computes(*signal) ? math.sources_of(*signal) : std::vector{signal};
      signals.insert(signals.end(), sources.begin(), sources.end());
    }
  }
  return signals;
}

}  // namespace

std::vector<WantedFrame> frames_holding(const std::vector<std::string>& channels,
                                        const Catalogue& catalogue) {
  std::vector<WantedFrame> frames;
  // As much as that many classic frames hold. CAN FD would otherwise overfill the link.
  std::size_t room = WantedFrame::kMost * 8;
  for (const auto* signal : decoded_signals_behind(channels, catalogue)) {
    const auto* message = catalogue.message_holding(*signal);
    if (message == nullptr) continue;
    auto frame = frame_holding(*signal, *message);
    const auto same = std::ranges::find_if(frames, [&](const WantedFrame& other) {
      return std::tie(other.full_id, other.mask, other.value) ==
             std::tie(frame.full_id, frame.mask, frame.value);
    });
    if (same != frames.end()) {
      const auto more = std::max(same->size, frame.size) - same->size;
      if (more > room) continue;
      same->size += more;
      room -= more;
    } else if (frames.size() < WantedFrame::kMost && frame.size <= room) {
      room -= frame.size;
      frames.push_back(std::move(frame));
    }
  }
  return frames;
}

}  // namespace pitlink
