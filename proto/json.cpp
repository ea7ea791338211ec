#include "proto/json.h"

namespace pitlink {

Json parse_object(std::string_view text) {
  constexpr int kMaxDepth = 16;
  bool too_deep = false;
  const auto watch_depth = [&](int depth, Json::parse_event_t, Json&) {
    too_deep = too_deep || depth > kMaxDepth;
    return !too_deep;
  };
  auto json = Json::parse(text, watch_depth, false);
  return json.is_object() && !too_deep ? std::move(json) : Json();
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
