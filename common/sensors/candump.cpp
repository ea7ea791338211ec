#include "common/sensors/candump.h"

#include <fmt/format.h>

#include "common/sensors/words.h"

namespace pitlink {
namespace {

constexpr std::uint32_t kErrorFrameBit = 0x2000'0000;

/// What follows the first "#".
bool read_compact_data(std::string_view text, CanFrame& frame) {
  if (text.starts_with('R') || text.starts_with('r')) {
    frame.remote = true;
    return text.size() == 1 || (read_whole(text.substr(1, 1), frame.size, 16) && frame.size <= 8);
  }
  if (text.starts_with('#')) {
    unsigned flags = 0;
    if (!read_whole(text.substr(1, 1), flags, 16)) return false;
    frame.fd = true;
    frame.fast = (flags & 1) != 0;
    text.remove_prefix(2);
  }
  // After "_" comes a length code above 8, which adds no data.
  for (; !text.empty() && text[0] != '_'; text.remove_prefix(2)) {
    if (text.starts_with('.')) text.remove_prefix(1);
    if (frame.size == (frame.fd ? 64 : 8) ||
        !read_hex_byte(text.substr(0, 2), frame.data[frame.size]))
      return false;
    ++frame.size;
  }
  return true;
}

/// In hex, or with -i in binary.
bool read_printed_byte(std::string_view text, std::uint8_t& byte) {
  return text.size() == 8 ? read_whole(text, byte, 2) : read_hex_byte(text, byte);
}

/// With -S, the last byte comes first, as in "03`E8".
bool read_swapped_data(std::string_view text, CanFrame& frame) {
  for (std::size_t index = frame.size; index-- > 0;) {
    const auto byte = text.substr(0, text.find('`'));
    if (!read_printed_byte(byte, frame.data.at(index))) return false;
    text.remove_prefix(std::min(byte.size() + 1, text.size()));
  }
  return text.empty();
}

/// As in "[2] 1A 2B". CAN FD has two digits in its brackets, and -8 gives a length code in braces.
bool read_printed_data(Words& words, CanFrame& frame) {
  const auto length = words.next();
  const bool is_code = length.starts_with('{') && length.ends_with('}');
  frame.fd = length.size() == 4;
  if (!(is_code || (length.starts_with('[') && length.ends_with(']'))) ||
      !read_whole(length.substr(1, length.size() - 2), frame.size, is_code ? 16 : 10))
    return false;
  if (is_code) frame.size = std::min<std::uint8_t>(frame.size, 8);
  if (frame.size > (frame.fd ? 64 : 8)) return false;
  const auto first = words.peek();
  frame.remote = first == "remote";
  if (frame.size > 1 && first.find('`') != std::string_view::npos)
    return read_swapped_data(first, frame);
  for (std::size_t index = 0; index < frame.bytes().size(); ++index) {
    if (!read_printed_byte(words.next(), frame.data[index])) return false;
  }
  return true;
}

}  // namespace

void append_candump(std::string& out, const Reading& reading) {
  const auto& frame = reading.frame;
  fmt::format_to(std::back_inserter(out), "({:010}.{:06}) {} {:0{}X}#{}", reading.at / 1s,
                 (reading.at % 1s).count(), reading.bus, frame.id, frame.extended ? 8 : 3,
                 frame.remote ? "R"
                 : !frame.fd  ? ""
                 : frame.fast ? "#1"
                              : "#0");
  constexpr std::string_view kDigits = "0123456789ABCDEF";
  if (frame.remote && frame.size > 0) out += kDigits[frame.size % 16];
  for (const auto byte : frame.bytes()) out += {kDigits[byte / 16], kDigits[byte % 16]};
  out += '\n';
}

CandumpLine parse_candump_line(std::string_view line, Reading& reading) {
  CandumpLine parsed;
  while (!line.empty() && is_blank(line[0])) line.remove_prefix(1);
  if (line.starts_with('(')) {
    const auto close = line.find(')');
    if (close == std::string_view::npos || close == 1) return parsed;
    parsed.stamp = line.substr(1, close - 1);
    line.remove_prefix(close + 1);
  }
  Words words(line);
  const auto bus = words.next().substr(0, kMaxBusName);
  auto word = words.next();
  auto& frame = reading.frame = {};
  // -x adds the direction, and CAN FD's two flags.
  if (word == "RX" || word == "TX") {
    frame.fast = words.next() == "B";
    words.next();
    word = words.next();
  }
  const auto id = word.substr(0, word.find('#'));
  parsed.printed = id.size() == word.size();
  if (!read_whole(id, frame.id, 16) || frame.id >= 2 * kErrorFrameBit || bus.starts_with('#') ||
      std::ranges::any_of(bus, [](char letter) { return letter < '!' || letter > '~'; }) ||
      !(parsed.printed ? read_printed_data(words, frame)
                       : read_compact_data(word.substr(id.size() + 1), frame)))
    return parsed;
  frame.extended = id.size() > 3 || frame.id > 0x7FF;
  if (reading.bus != bus) reading.bus = bus;
  reading.sentence.clear();
  parsed.kind =
      frame.id >= kErrorFrameBit ? CandumpLine::Kind::kErrorFrame : CandumpLine::Kind::kFrame;
  return parsed;
}

bool parse_candump(std::string_view line, Reading& reading) {
  const auto parsed = parse_candump_line(line, reading);
  const auto at = parse_seconds(parsed.stamp);
  if (parsed.kind != CandumpLine::Kind::kFrame || !at) return false;
  reading.at = *at;
  return true;
}

}  // namespace pitlink
