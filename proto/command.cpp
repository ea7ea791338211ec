#include "proto/command.h"

#include "proto/greeting.h"
#include "proto/json.h"

namespace pitlink {
namespace {

// In the order of Command::Action.
constexpr std::array kActions{"key_frame",      "close_segment",  "mark", "set_control",
                              "short_exposure", "reset_controls", "date"};

}  // namespace

std::string to_message(const Command& command) {
  Json json{{"do", kActions.at(static_cast<std::size_t>(command.action))}, {"at", command.at}};
  if (command.camera != 0) json["camera"] = command.camera;
  if (command.action == Command::Action::kSetControl)
    json.update({{"control", command.control}, {"value", command.value}});
  if (command.action == Command::Action::kDate) json["value"] = command.value;
  return dump(json);
}

std::optional<Command> parse_command(std::string_view message) {
  const auto json = parse_object(message);
  for (std::size_t index = 0; index < kActions.size(); ++index) {
    if (member(json, "do") == kActions.at(index)) {
      return Command{static_cast<Command::Action>(index), field(json, "at", std::int64_t{0}),
                     field(json, "camera", 0), field(json, "control", 0),
                     field(json, "value", std::int64_t{0})};
    }
  }
  return std::nullopt;
}

std::string to_message(const OutingNotice& outing) {
  return dump({{"id", to_hex(outing.id)},
               {"number", outing.number},
               {"origin_us", outing.origin.time_since_epoch().count()},
               {"manifest", outing.manifest},
               {"started_us", outing.date.started.time_since_epoch().count()},
               {"dated_by", static_cast<int>(outing.date.source)}});
}

std::optional<OutingNotice> parse_outing_notice(std::string_view message) {
  const auto json = parse_object(message);
  const auto id = parse_hex(field(json, "id", std::string()));
  constexpr std::size_t kLongestNotice = 8192;
  if (!id || message.size() > kLongestNotice) return std::nullopt;
  return OutingNotice{
      *id,
      std::max(field(json, "number", 0), 0),
      Time{Duration{field(json, "origin_us", std::int64_t{0})}},
      field(json, "manifest", std::string()),
      {std::chrono::sys_time<Duration>(Duration(field(json, "started_us", std::int64_t{0}))),
       static_cast<OutingDate::Source>(
           std::clamp(field(json, "dated_by", 0), 0, static_cast<int>(OutingDate::Source::kGps)))}};
}

}  // namespace pitlink
