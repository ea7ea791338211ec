#include "common/sys/parse.h"

#include <algorithm>
#include <charconv>

#include <cmath>
#include "common/sys/error.h"
#include "proto/plain_text.h"
#include "proto/settings.h"

namespace pitlink {
namespace {

template <typename T>
T parse_within(std::string_view text, T low, T high, const char* kind) {
  T value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error == std::errc{} && end == text.data() + text.size() && value >= low && value <= high)
    return value;
  fail("must be a {} from {} to {}, not \"{}\"", kind, low, high, text);
}

}  // namespace

double parse_number(std::string_view text, double low, double high) {
  return parse_within(text, low, high, "number");
}

int parse_whole(std::string_view text, int low, int high) {
  return parse_within(text, low, high, "whole number");
}

std::vector<double> parse_numbers(std::string_view text, std::size_t count,
                                  std::string_view shape) {
  std::vector<double> numbers;
  const char* end = text.data() + text.size();
  for (const char* at = text.data(); numbers.size() < count; ++at) {
    const auto skip_spaces = [&] {
      while (at != end && *at == ' ') ++at;
    };
    skip_spaces();
    const auto [stop, error] = std::from_chars(at, end, numbers.emplace_back());
    at = stop;
    skip_spaces();
    if (error != std::errc{} || !std::isfinite(numbers.back())) break;
    if (at == end && numbers.size() == count) return numbers;
    if (at == end || *at != ',') break;
  }
  fail("must be {}, not \"{}\"", shape, text);
}

std::size_t parse_choice(std::string_view text, std::span<const std::string_view> choices) {
  if (const auto found = std::ranges::find(choices, text); found != choices.end())
    return found - choices.begin();
  std::string accepted;
  for (const auto& choice : choices) {
    if (!accepted.empty()) accepted += &choice == &choices.back() ? " or " : ", ";
    accepted += choice;
  }
  fail("must be {}, not \"{}\"", accepted, text);
}

Size parse_picture_size(std::string_view text) {
  if (text == "auto") return {};
  if (const auto size = parse_size(text)) return *size;
  fail(
      "must be WxH with even sides from {} to {}, or qcif, cif, vga, 720p, 1080p or auto, not "
      "\"{}\"",
      kMinPictureSide, kMaxPictureSide, text);
}

std::string parse_name(std::string_view text) {
  if (text.empty() || plain_text(text, kMaxNameBytes) != text)
    fail("must be one line of 1 to {} bytes", kMaxNameBytes);
  return std::string(text);
}

}  // namespace pitlink
