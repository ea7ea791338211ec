// Reads JSON from a peer or a file without throwing. Heavy: include it from sources only.
#pragma once

#include <cmath>
#include <nlohmann/json.hpp>

#include "proto/plain_text.h"

namespace pitlink {

using Json = nlohmann::json;

/// Null unless the text is a JSON object, nested at most 16 deep, with at most 400000 values.
[[nodiscard]] Json parse_object(std::string_view text);

/// Why `parse_object` gives null for this text.
[[nodiscard]] std::string json_fault(std::string_view text);

/// Compact, with invalid UTF-8 replaced.
[[nodiscard]] std::string dump(const Json& json, int indent = -1);

/// Null when `json` is no object or lacks the key.
[[nodiscard]] const Json& member(const Json& json, const char* key);

/// The fallback when the member is absent, of another type or out of the type's range.
template <typename T>
[[nodiscard]] T field(const Json& json, const char* key, const T& fallback) {
  const auto& value = member(json, key);
  if constexpr (std::is_same_v<T, bool>) {
    return value.is_boolean() ? value.get<bool>() : fallback;
  } else if constexpr (std::is_arithmetic_v<T>) {
    // Far inside 64 bits, so that milliseconds can become microseconds.
    constexpr double kLimit = sizeof(T) < 8 ? 2e9 : 9e15;
    return value.is_number() && std::abs(value.get<double>()) <= kLimit ? value.get<T>() : fallback;
  } else {
    return value.is_string() ? value.get<std::string>() : fallback;
  }
}

[[nodiscard]] std::string text_field(const Json& json, const char* key,
                                     std::size_t max_bytes = 400);

/// The member's elements; none unless it is an array.
[[nodiscard]] const Json::array_t& elements(const Json& json, const char* key);

}  // namespace pitlink
