#include "proto/copy.h"

#include "proto/fields.h"
#include "proto/greeting.h"
#include "proto/json.h"

namespace pitlink {
namespace {

// In the order of CopyRequest::Ask.
constexpr std::array kAsks{"outings", "files", "read",     "held",
                           "locate",  "part",  "verified", "remove"};
constexpr std::uint8_t kPiece = 0;
constexpr std::uint8_t kAnswer = 1;

std::int64_t count_field(const Json& json, const char* key) {
  return std::clamp<std::int64_t>(field(json, key, std::int64_t{0}), 0, std::int64_t{1} << 42);
}

std::uint64_t id_field(const Json& json) {
  return parse_hex(field(json, "id", std::string())).value_or(0);
}

Duration time_field(const Json& json, const char* key) {
  return std::chrono::milliseconds(count_field(json, key));
}

std::vector<ListedFile> files_field(const Json& json, const char* key) {
  std::vector<ListedFile> files;
  for (const auto& file : elements(json, key))
    files.push_back({text_field(file, "name"), count_field(file, "size")});
  return files;
}

Json to_json(const CopyAnswer& answer) {
  auto json = Json::object();
  if (!answer.error.empty()) json["error"] = answer.error;
  if (!answer.digest.empty()) json["digest"] = answer.digest;
  if (answer.closing) json["closing"] = true;
  if (answer.finished) json["finished"] = true;
  for (const auto& outing : answer.outings) {
    json["outings"].push_back({{"number", outing.number},
                               {"id", to_hex(outing.id)},
                               {"started", outing.started},
                               {"bytes", outing.bytes},
                               {"held", outing.held},
                               {"dated_by", static_cast<int>(outing.dated_by)}});
  }
  for (const auto& file : answer.files)
    json["files"].push_back({{"name", file.name}, {"size", file.size}});
  for (const auto& file : answer.open)
    json["open"].push_back({{"name", file.name}, {"size", file.size}});
  if (const auto& part = answer.part) {
    json["part"] = {{"name", part->name},
                    {"offset", part->offset},
                    {"end", part->end},
                    {"from_ms", whole_ms(part->from)},
                    {"to_ms", whole_ms(part->to)}};
  }
  if (answer.stored_to > 0us) json["stored_to_ms"] = whole_ms(answer.stored_to);
  return json;
}

CopyAnswer answer_from(const Json& json) {
  CopyAnswer answer{.error = text_field(json, "error"),
                    .digest = text_field(json, "digest"),
                    .files = files_field(json, "files"),
                    .closing = field(json, "closing", false),
                    .finished = field(json, "finished", false),
                    .open = files_field(json, "open"),
                    .stored_to = time_field(json, "stored_to_ms")};
  for (const auto& outing : elements(json, "outings")) {
    answer.outings.push_back(
        {field(outing, "number", 0), id_field(outing), text_field(outing, "started", kMaxNameBytes),
         count_field(outing, "bytes"), field(outing, "held", false),
         static_cast<OutingDate::Source>(std::clamp(field(outing, "dated_by", 0), 0, 3))});
  }
  if (const auto& part = member(json, "part"); part.is_object()) {
    answer.part = {text_field(part, "name"), count_field(part, "offset"), count_field(part, "end"),
                   time_field(part, "from_ms"), time_field(part, "to_ms")};
  }
  return answer;
}

}  // namespace

void CopyReply::write(Bytes& out) const {
  FieldWriter fields(out);
  if (answer) {
    fields.put(kAnswer).put(tag).put(as_bytes(dump(to_json(*answer))));
  } else {
    fields.put(kPiece).put(tag).put(static_cast<std::uint64_t>(offset)).put(data);
  }
}

std::optional<CopyReply> CopyReply::read(ByteView message) {
  FieldReader in(message);
  const auto kind = in.get<std::uint8_t>();
  CopyReply reply{.tag = in.get<std::uint32_t>()};
  if (kind == kAnswer) {
    const auto json = parse_object(as_text(in.rest()));
    if (json.is_null()) return std::nullopt;
    reply.answer = answer_from(json);
  } else {
    reply.offset = static_cast<std::int64_t>(in.get<std::uint64_t>() & (UINT64_MAX >> 8));
    reply.data = in.rest();
  }
  return in.ok() && kind <= kAnswer ? std::optional(reply) : std::nullopt;
}

std::string to_message(const CopyRequest& request) {
  Json json{{"ask", kAsks.at(static_cast<std::size_t>(request.ask))}, {"tag", request.tag}};
  if (request.ask != CopyRequest::Ask::kOutings)
    json.update({{"outing", request.outing}, {"id", to_hex(request.id)}});
  if (!request.digest.empty()) json["digest"] = request.digest;
  if (request.ask == CopyRequest::Ask::kLocate) {
    json.update({{"camera", request.camera},
                 {"from_ms", whole_ms(request.from)},
                 {"to_ms", whole_ms(request.to)}});
  }
  if (!request.name.empty() || request.ask == CopyRequest::Ask::kRead)
    json.update({{"name", request.name}, {"offset", request.offset}, {"size", request.size}});
  return dump(json);
}

std::optional<CopyRequest> parse_copy_request(std::string_view message) {
  const auto json = parse_object(message);
  for (std::size_t index = 0; index < kAsks.size(); ++index) {
    if (member(json, "ask") != kAsks.at(index)) continue;
    return CopyRequest{static_cast<CopyRequest::Ask>(index),
                       static_cast<std::uint32_t>(count_field(json, "tag")),
                       field(json, "outing", 0),
                       id_field(json),
                       text_field(json, "digest"),
                       text_field(json, "name"),
                       count_field(json, "offset"),
                       count_field(json, "size"),
                       field(json, "camera", 1),
                       time_field(json, "from_ms"),
                       time_field(json, "to_ms")};
  }
  return std::nullopt;
}

}  // namespace pitlink
