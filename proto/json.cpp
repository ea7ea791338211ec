#include "proto/json.h"

namespace pitlink {
namespace {

// The library's own way of watching the depth takes quadratic time.
bool is_within_limits(std::string_view text) {
  constexpr int kMaxDepth = 16;
  // A listing of 100000 files has 300000.
  constexpr int kMaxValues = 400'000;
  int depth = 0;
  int values = 0;
  bool quoted = false;
  for (std::size_t at = 0; at < text.size() && depth <= kMaxDepth; ++at) {
    const char letter = text[at];
    if (letter == '"') quoted = !quoted;
    if (quoted) {
      at += letter == '\\' ? 1 : 0;
      continue;
    }
    const bool opens = letter == '{' || letter == '[';
    values += opens || letter == ',' ? 1 : 0;
    depth += opens ? 1 : letter == '}' || letter == ']' ? -1 : 0;
  }
  return depth <= kMaxDepth && values <= kMaxValues;
}

}  // namespace

Json parse_object(std::string_view text) {
  auto json = is_within_limits(text) ? Json::parse(text, nullptr, false) : Json();
  return json.is_object() ? std::move(json) : Json();
}

std::string json_fault(std::string_view text) {
  if (!is_within_limits(text)) return "it is nested too deeply, or holds too many values";
  try {
    return std::string("it holds a JSON ") + Json::parse(text).type_name() + ", not an object";
  } catch (const Json::exception& error) {
    const std::string_view words = error.what();
    return plain_text(words.substr(words.find("] ") + 2), 200);
  }
}

std::string dump(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

const Json& member(const Json& json, const char* key) {
  static const Json kNull;
  const auto found = json.find(key);
  return found == json.end() ? kNull : *found;
}

std::string text_field(const Json& json, const char* key, std::size_t max_bytes) {
  return plain_text(field(json, key, std::string()), max_bytes);
}

const Json::array_t& elements(const Json& json, const char* key) {
  static const Json::array_t kNone;
  const auto& value = member(json, key);
  return value.is_array() ? value.get_ref<const Json::array_t&>() : kNone;
}

}  // namespace pitlink
