// Numbers as RTP and STUN write them: the highest byte first.
#pragma once

#include "proto/units.h"

namespace pitlink::pit {

/// The caller has made sure that the bytes are there.
inline std::uint32_t number_at(ByteView bytes, std::size_t at, std::size_t size) {
  std::uint32_t number = 0;
  for (const auto byte : bytes.subspan(at, size)) number = number << 8 | byte;
  return number;
}

inline void append_number(Bytes& bytes, std::size_t number, int size) {
  for (int place = size - 1; place >= 0; --place)
    bytes.push_back(static_cast<std::uint8_t>(number >> (8 * place)));
}

inline void append_bytes(Bytes& bytes, ByteView more) {
  bytes.insert(bytes.end(), more.begin(), more.end());
}

}  // namespace pitlink::pit
