#include "common/sensors/candump.h"

#include <fmt/format.h>

#include <charconv>

namespace pitlink {
namespace {

constexpr std::string_view kBlanks = " \t";

std::string_view take_word(std::string_view& line) {
  line.remove_prefix(std::min(line.find_first_not_of(kBlanks), line.size()));
  const auto word = line.substr(0, line.find_first_of(kBlanks));
  line.remove_prefix(word.size());
  return word;
}

template <typename T>
bool read_whole(std::string_view text, T& number, int base) {
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), number, base);
  return error == std::errc{} && stop == text.data() + text.size();
}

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
  for (text = text.substr(0, text.find('_')); !text.empty(); text.remove_prefix(2)) {
    if (text.starts_with('.')) text.remove_prefix(1);
    if (text.size() < 2 || frame.size == (frame.fd ? 64 : 8) ||
        !read_whole(text.substr(0, 2), frame.data.at(frame.size), 16))
      return false;
    ++frame.size;
  }
  return true;
}

/// As in "[2] 1A 2B". CAN FD has two digits in its brackets.
bool read_spaced_data(std::string_view line, CanFrame& frame) {
  const auto length = take_word(line);
  frame.fd = length.size() == 4;
  if (!length.starts_with('[') || !length.ends_with(']') ||
      !read_whole(length.substr(1, length.size() - 2), frame.size, 10) ||
      frame.size > (frame.fd ? 64 : 8))
    return false;
  frame.remote = line.find("remote request") != std::string_view::npos;
  for (std::size_t index = 0; index < frame.bytes().size(); ++index) {
    if (!read_whole(take_word(line), frame.data.at(index), 16)) return false;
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

std::optional<Duration> parse_seconds(std::string_view text) {
  const auto point = std::min(text.find('.'), text.size());
  auto decimals = std::string(text.substr(std::min(point + 1, text.size())));
  const bool digits = decimals.find_first_not_of("0123456789") == std::string::npos;
  decimals.resize(6, '0');
  std::uint64_t seconds = 0;
  std::uint32_t micros = 0;
  if (!digits || !read_whole(text.substr(0, point), seconds, 10) || seconds > 99'999'999'999 ||
      !read_whole(decimals, micros, 10))
    return std::nullopt;
  return Duration(seconds * 1'000'000 + micros);
}

bool parse_candump(std::string_view line, Reading& reading) {
  const auto stamp = take_word(line);
  if (!stamp.starts_with('(') || !stamp.ends_with(')')) return false;
  const auto at = parse_seconds(stamp.substr(1, stamp.size() - 2));
  const auto bus = take_word(line).substr(0, kMaxBusName);
  const auto word = take_word(line);
  const auto id = word.substr(0, word.find('#'));
  CanFrame frame;
  if (!at || !read_whole(id, frame.id, 16) || frame.id > 0x1FFF'FFFF ||
      std::ranges::any_of(bus, [](char letter) { return letter < '!' || letter > '~'; }))
    return false;
  frame.extended = id.size() > 3 || frame.id > 0x7FF;
  if (!(id.size() < word.size() ? read_compact_data(word.substr(id.size() + 1), frame)
                                : read_spaced_data(line, frame)))
    return false;
  reading.at = *at;
  reading.bus = bus;
  reading.frame = frame;
  reading.sentence.clear();
  return true;
}

}  // namespace pitlink
