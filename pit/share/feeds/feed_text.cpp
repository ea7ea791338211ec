#include "pit/share/feeds/feed_text.h"

#include <fmt/format.h>

#include "pit/outings/formats/glib_text.h"
#include "proto/json.h"

namespace pitlink::pit {
namespace {

// Hosted brokers commonly take 128 kB.
constexpr std::size_t kFullPayloadBytes = 64 << 10;

/// The protocol has no way to write a backslash at a name's end, or a control character.
std::string influx_name(std::string_view name, std::string_view escaped) {
  std::string text;
  for (const char letter : valid_utf8(std::string(name))) {
    if (escaped.find(letter) != std::string_view::npos) text += '\\';
    text +=
        letter == '\\' || letter == '"' || static_cast<unsigned char>(letter) < ' ' ? '_' : letter;
  }
  return text;
}

std::string influx_measurement(std::string_view group) {
  // "#" starts a comment, and InfluxDB keeps "_" for itself.
  const auto name = influx_name(group, ", ");
  return name.starts_with('#') || name.starts_with('_') ? "x" + name : name;
}

}  // namespace

std::string topic_level(std::string_view name) {
  constexpr const char* kPlainMarks = R"( !"$&'()*,:;<=>?@[\]^`{|})";
  std::string level;
  while (!name.empty()) {
    const auto letter = g_utf8_get_char_validated(&name.front(), std::ssize(name));
    const bool valid = g_unichar_validate(letter) != FALSE;
    const auto bytes = name.substr(0, valid ? g_unichar_to_utf8(letter, nullptr) : 1);
    // Brokers refuse control characters and Unicode's non-characters.
    level +=
        percent_coded(std::string(bytes), kPlainMarks, valid && g_unichar_isprint(letter) != FALSE);
    name.remove_prefix(bytes.size());
  }
  return level;
}

std::vector<MqttMessage> mqtt_messages(const FeedBatch& batch, const std::string& prefix) {
  std::vector<MqttMessage> messages;
  std::unordered_map<std::string_view, std::size_t> open;
  std::unordered_map<const Signal*, std::string> keys;
  for (const auto& row : batch.rows) {
    const auto [place, is_new] = open.try_emplace(row.group);
    if (is_new || messages[place->second].payload.size() >= kFullPayloadBytes) {
      place->second = messages.size();
      messages.push_back(
          {fmt::format("{}/{}/{}", prefix, topic_level(batch.car), topic_level(row.group))});
    }
    auto& payload = messages[place->second].payload;
    const auto time = row.at.time_since_epoch();
    payload += payload.empty() ? '[' : ',';
    fmt::format_to(std::back_inserter(payload), R"({{"time":{}.{:06})", time / 1s,
                   (time % 1s).count());
    for (const auto& [signal, value] : batch.samples_of(row)) {
      auto& key = keys[signal];
      if (key.empty()) key = "," + dump(field_name(*signal)) + ":";
      payload += key;
      payload += number_text(*signal, value);
    }
    payload += '}';
  }
  for (auto& message : messages) message.payload += ']';
  return messages;
}

std::string influx_lines(const FeedBatch& batch) {
  std::string lines;
  std::unordered_map<std::string_view, std::string> series;
  std::unordered_map<const Signal*, std::string> keys;
  for (const auto& row : batch.rows) {
    auto& start = series[row.group];
    if (start.empty())
      start = influx_measurement(row.group) + ",car=" + influx_name(batch.car, ", =");
    lines += start;
    char separator = ' ';
    for (const auto& [signal, value] : batch.samples_of(row)) {
      auto& key = keys[signal];
      if (key.empty()) key = influx_name(field_name(*signal), ", =") + "=";
      lines += separator;
      lines += key;
      lines += number_text(*signal, value);
      separator = ',';
    }
    // A point would replace another of the same time.
    fmt::format_to(std::back_inserter(lines), " {}\n",
                   row.at.time_since_epoch().count() * 1000 + row.repeat);
  }
  return lines;
}

}  // namespace pitlink::pit
