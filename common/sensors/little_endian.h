// Numbers in the binary formats of loggers and tools, all of which put the low byte first.
#pragma once

#include <bit>
#include <cstring>
#include <string>

namespace pitlink {

static_assert(std::endian::native == std::endian::little);

/// 0 where the bytes end too soon.
template <typename T>
[[nodiscard]] T little_at(std::string_view bytes, std::size_t offset) {
  T value{};
  if (offset + sizeof value <= bytes.size()) std::memcpy(&value, &bytes[offset], sizeof value);
  return value;
}

template <typename T>
void append_little(std::string& bytes, T value) {
  bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
}

}  // namespace pitlink
