#include "proto/greeting.h"

#include <charconv>

#include "proto/json.h"

namespace pitlink {
namespace {

Json terms_json(const LinkTerms& terms) {
  auto json = Json::object();
  if (terms.ceiling_kbit != 0) json["ceiling_kbit"] = terms.ceiling_kbit;
  if (terms.thin) json["thin"] = true;
  if (terms.round_trip > 0us) json["round_trip_us"] = terms.round_trip.count();
  if (terms.capacity_kbit != 0) json["capacity_kbit"] = terms.capacity_kbit;
  return json;
}

std::optional<LinkTerms> terms_from(const Json& json) {
  if (!json.is_object()) return std::nullopt;
  return LinkTerms{
      .ceiling_kbit = std::max(field(json, "ceiling_kbit", 0), 0),
      .thin = field(json, "thin", false),
      .round_trip = Duration(std::clamp(field(json, "round_trip_us", 0), 0, 2'000'000)),
      .capacity_kbit = std::max(field(json, "capacity_kbit", 0), 0)};
}

}  // namespace

std::string to_hex(std::uint64_t id) {
  std::string text(16, '0');
  for (auto digit = text.rbegin(); id != 0; id >>= 4) *digit++ = "0123456789abcdef"[id & 15];
  return text;
}

std::optional<std::uint64_t> parse_hex(std::string_view text) {
  std::uint64_t id = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), id, 16);
  if (error != std::errc{} || end != text.data() + text.size()) return std::nullopt;
  return id;
}

void append_greeting(Bytes& out, const Greeting& greeting) {
  Json json{{"protocol", greeting.protocol},
            {"session", to_hex(greeting.session)},
            {"name", greeting.name}};
  if (greeting.number != 0) json["number"] = greeting.number;
  if (greeting.dial != 0) json["dial"] = greeting.dial;
  if (greeting.take_over) json["take_over"] = true;
  if (!greeting.refused.empty()) json["refused"] = greeting.refused;
  if (!greeting.holder.empty()) json["holder"] = greeting.holder;
  if (greeting.replaces != 0) json["replaces"] = to_hex(greeting.replaces);
  if (greeting.waiting) json["waiting"] = true;
  if (greeting.standby) json["standby"] = true;
  if (greeting.terms) json["terms"] = terms_json(*greeting.terms);
  append_link_message(out, 0, Id::kGreeting, as_bytes(dump(json)));
}

std::optional<Greeting> parse_greeting(ByteView message) {
  const auto json = parse_object(as_text(message));
  const auto session = parse_hex(field(json, "session", std::string()));
  const int protocol = field(json, "protocol", 0);
  if (protocol <= 0 || (!session && protocol == kProtocolVersion)) return std::nullopt;
  return Greeting{.protocol = protocol,
                  .session = session.value_or(0),
                  .name = text_field(json, "name", kMaxNameBytes),
                  .number = field(json, "number", 0),
                  .dial = field(json, "dial", std::int64_t{0}),
                  .take_over = field(json, "take_over", false),
                  .refused = text_field(json, "refused"),
                  .holder = text_field(json, "holder", kMaxNameBytes),
                  .replaces = parse_hex(field(json, "replaces", std::string())).value_or(0),
                  .waiting = field(json, "waiting", false),
                  .standby = field(json, "standby", false),
                  .terms = terms_from(member(json, "terms"))};
}

std::optional<Greeting> GreetingReader::feed(ByteView bytes) {
  if (failed_) return std::nullopt;
  received_.insert(received_.end(), bytes.begin(), bytes.end());
  packets_.feed(bytes);
  // A greeting's number is 0, so a TLS client or a browser is known by its first byte.
  failed_ = !received_.empty() && received_[0] != 0;
  while (const auto packet = packets_.next()) {
    failed_ = failed_ || packet->id != Id::kGreeting;
    if (failed_) break;
    if (const auto message = inbox_.add(*packet)) {
      auto greeting = parse_greeting(*message);
      failed_ = !greeting;
      return greeting;
    }
  }
  failed_ = failed_ || packets_.failed() || inbox_.overflowed();
  return std::nullopt;
}

}  // namespace pitlink
