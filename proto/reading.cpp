#include "proto/reading.h"

#include <utility>

namespace pitlink {
namespace {

enum Tag : std::uint8_t {
  kTimeTag = 0,
  kBusTag = 1,
  kSentenceTag = 2,
  kFrameTag = 0x80,
  kSlotBits = 0x07,
  kExtendedBit = 0x08,
  kRemoteBit = 0x10,
  kFdBit = 0x20,
  kFastBit = 0x40,
};

void put_text(FieldWriter& out, std::string_view text, std::size_t most) {
  text = text.substr(0, most);
  out.put(static_cast<std::uint8_t>(text.size())).put(as_bytes(text));
}

/// These texts become parts of lines in logs.
bool is_printable(std::string_view text, char lowest) {
  return !text.empty() &&
         std::ranges::all_of(text, [&](char letter) { return letter >= lowest && letter <= '~'; });
}

}  // namespace

void ReadingPacker::add(const Reading& reading) {
  FieldWriter out(bytes_);
  if (reading.at < at_ || (reading.at - at_).count() > UINT16_MAX)
    out.put(std::uint8_t{kTimeTag}).put(Time(at_ = reading.at));
  const auto step =
      static_cast<std::uint16_t>((reading.at - std::exchange(at_, reading.at)).count());
  if (reading.is_gps())
    return put_text(out.put(std::uint8_t{kSentenceTag}).put(step), reading.sentence, kMaxSentence);

  const auto& frame = reading.frame;
  const int tag = kFrameTag | slot_for(reading.bus) | (frame.extended ? kExtendedBit : 0) |
                  (frame.remote ? kRemoteBit : 0) | (frame.fd ? kFdBit : 0) |
                  (frame.fast ? kFastBit : 0);
  out.put(static_cast<std::uint8_t>(tag)).put(step);
  if (frame.extended) {
    out.put(frame.id);
  } else {
    out.put(static_cast<std::uint16_t>(frame.id));
  }
  out.put(frame.size).put(frame.bytes());
}

std::uint8_t ReadingPacker::slot_for(const std::string& bus) {
  const auto* known = std::ranges::find(buses_, bus);
  if (known != buses_.end()) return static_cast<std::uint8_t>(known - buses_.begin());
  const auto slot = static_cast<std::uint8_t>(named_++ % buses_.size());
  FieldWriter out(bytes_);
  put_text(out.put(std::uint8_t{kBusTag}).put(slot), buses_.at(slot) = bus, kMaxBusName);
  return slot;
}

Bytes ReadingPacker::take() { return std::exchange(*this, {}).bytes_; }

const Reading* ReadingUnpacker::next() {
  while (in_.ok() && !in_.rest().empty()) {
    const auto tag = in_.get<std::uint8_t>();
    if (tag == kTimeTag) {
      reading_.at = in_.time().time_since_epoch();
    } else if (tag == kBusTag) {
      auto& bus = buses_.at(in_.get<std::uint8_t>() & kSlotBits);
      bus = read_text().substr(0, kMaxBusName);
    } else {
      reading_.at += Duration(in_.get<std::uint16_t>());
      reading_.sentence = tag == kSentenceTag ? read_text() : "";
      const bool sound = tag >= kFrameTag ? read_frame(tag) : is_printable(reading_.sentence, ' ');
      if (sound && in_.ok()) return &reading_;
      in_ = FieldReader({});
    }
  }
  return nullptr;
}

bool ReadingUnpacker::read_frame(std::uint8_t tag) {
  auto& frame = reading_.frame = {.extended = (tag & kExtendedBit) != 0,
                                  .remote = (tag & kRemoteBit) != 0,
                                  .fd = (tag & kFdBit) != 0,
                                  .fast = (tag & kFastBit) != 0};
  frame.id =
      frame.extended ? in_.get<std::uint32_t>() & 0x1FFF'FFFF : in_.get<std::uint16_t>() & 0x7FFU;
  frame.size = in_.get<std::uint8_t>();
  if (frame.size > (frame.fd ? frame.data.size() : 8)) return false;
  std::ranges::copy(in_.bytes(frame.bytes().size()), frame.data.begin());
  reading_.bus = buses_.at(tag & kSlotBits);
  return is_printable(reading_.bus, '!');
}

std::string_view ReadingUnpacker::read_text() {
  return as_text(in_.bytes(in_.get<std::uint8_t>()));
}

}  // namespace pitlink
