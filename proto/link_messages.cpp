#include "proto/link_messages.h"

#include "proto/json.h"

namespace pitlink {
namespace {

constexpr std::size_t kMostAddresses = 8;

Bytes bytes_field(const Json& json, const char* key) {
  Bytes bytes;
  for (const auto& byte : elements(json, key)) {
    if (byte.is_number_unsigned() && bytes.size() < CanFrame().data.size())
      bytes.push_back(byte.get<std::uint8_t>());
  }
  return bytes;
}

}  // namespace

std::string addresses_message(const std::vector<std::string>& addresses) {
  return dump({{"addresses", addresses}});
}

std::vector<std::string> parse_addresses(std::string_view message) {
  const auto json = parse_object(message);
  std::vector<std::string> addresses;
  for (const auto& address : elements(json, "addresses")) {
    if (address.is_string() && addresses.size() < kMostAddresses)
      addresses.push_back(plain_text(address.get<std::string>(), kMaxNameBytes));
  }
  return addresses;
}

bool WantedFrame::selects(const CanFrame& frame) const {
  for (std::size_t at = 0; at < mask.size(); ++at) {
    if ((frame.data.at(at) & mask[at]) != value[at]) return false;
  }
  return true;
}

std::string to_message(const std::vector<WantedFrame>& wanted) {
  auto frames = Json::array();
  for (const auto& frame : wanted) {
    auto& json = frames.emplace_back(Json{{"id", frame.full_id}, {"size", frame.size}});
    if (!frame.mask.empty()) json.update({{"mask", frame.mask}, {"value", frame.value}});
  }
  return dump({{"frames", frames}});
}

std::vector<WantedFrame> parse_wanted_frames(std::string_view message) {
  const auto json = parse_object(message);
  std::vector<WantedFrame> wanted;
  for (const auto& entry : elements(json, "frames")) {
    WantedFrame frame{.full_id = static_cast<std::uint32_t>(field(entry, "id", std::int64_t{0})),
                      .size = static_cast<std::size_t>(std::clamp(field(entry, "size", 64), 0, 64)),
                      .mask = bytes_field(entry, "mask"),
                      .value = bytes_field(entry, "value")};
    if (frame.mask.size() == frame.value.size() && wanted.size() < WantedFrame::kMost)
      wanted.push_back(std::move(frame));
  }
  return wanted;
}

std::string json_change(std::string_view before, std::string_view after) {
  const auto old_members = parse_object(before);
  const auto new_members = parse_object(after);
  auto change = Json::object();
  for (const auto& [key, value] : old_members.items()) {
    if (!new_members.contains(key)) change[key] = nullptr;
  }
  for (const auto& [key, value] : new_members.items()) {
    if (member(old_members, key.c_str()) != value) change[key] = value;
  }
  return dump(change);
}

std::string with_json_change(std::string_view before, std::string_view change) {
  auto members = parse_object(before);
  const auto changed = parse_object(change);
  if (members.is_null()) return std::string(before);
  for (const auto& [key, value] : changed.items()) {
    members[key] = value;
    if (value.is_null()) members.erase(key);
  }
  // A peer could otherwise make it grow for ever.
  constexpr std::size_t kMostBytes = 1 << 20;
  auto text = dump(members);
  return text.size() <= kMostBytes ? text : std::string(before);
}

}  // namespace pitlink
