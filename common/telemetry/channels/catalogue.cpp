#include "common/telemetry/channels/catalogue.h"

#include <fmt/ranges.h>

#include "common/sys/error.h"
#include "common/telemetry/math/names.h"

namespace pitlink {
namespace {

/// For `by_group_`, from the closest fit to the loosest.
std::array<std::uint32_t, 3> group_keys(std::uint32_t id) {
  // Below format 240, the group's last byte is the receiver's address.
  const auto group = id & ((id >> 16 & 0xFF) < 240 ? 0x3FF'0000 : 0x3FF'FF00);
  return {id & 0x3FF'FFFF, group | (id & 0xFF), group};
}

}  // namespace

const Signal& gps_signal(GpsChannel channel) {
  // The factor only says how many decimals to show.
  static const std::array<Signal, 6> kSignals{
      {{.name = "GPS.Latitude", .unit = "deg", .factor = 1e-6},
       {.name = "GPS.Longitude", .unit = "deg", .factor = 1e-6},
       {.name = "GPS.Speed", .unit = "km/h", .factor = 0.1},
       {.name = "GPS.Heading", .unit = "deg"},
       {.name = "GPS.Altitude", .unit = "m", .factor = 0.1},
       {.name = "GPS.Satellites"}}};
  return kSignals.at(static_cast<std::size_t>(channel));
}

DbcChoice DbcChoice::parse(const std::string& text) {
  const auto sign = text.find('=');
  std::error_code ignored;
  const bool has_bus = sign <= kMaxBusName && text.find('/') > sign && !fs::exists(text, ignored);
  return {has_bus ? text.substr(0, sign) : "",
          fs::absolute(has_bus ? text.substr(sign + 1) : text, ignored)};
}

std::shared_ptr<const DbcFile> DbcChoice::read() const {
  return load_dbc(read_file(file, kMaxDbcBytes), title());
}

Catalogue::Catalogue(const std::vector<DbcChoice>& files, MathPlan math) {
  for (int channel = 0; channel <= static_cast<int>(GpsChannel::kSatellites); ++channel) {
    const auto* signal = all_.emplace_back(&gps_signal(static_cast<GpsChannel>(channel)));
    by_name_[signal->name] = signal;
  }
  for (const auto& choice : files) {
    try {
      add(choice);
    } catch (const std::runtime_error& error) {
      problems_.push_back(failure_ = error.what());
    }
  }
  add_computed(std::move(math));
}

void Catalogue::add_computed(MathPlan plan) {
  math_ = std::make_shared<MathProgram>(std::move(plan), all_);
  for (const auto& signal : math_->outputs()) by_name_[signal.name] = all_.emplace_back(&signal);
  for (const auto& [name, problem] : math_->problems())
    problems_.push_back(fmt::format("{}: {}", name, problem));
}

void Catalogue::add(const DbcChoice& choice) {
  auto& dbc = files_.emplace_back((choice.content ? choice.content : choice.read())->dbc);
  problems_.insert(problems_.end(), dbc.problems.begin(), dbc.problems.end());
  if (dbc.encoding != "UTF-8")
    encodings_.push_back(fmt::format("read {} as {}; if its units look wrong, save it as UTF-8",
                                     choice.short_title(), dbc.encoding));
  if (!choice.bus.empty()) bound_files_.push_back(choice);
  std::vector<std::string> hidden;
  std::map<std::string, int> namesakes;
  for (auto& message : dbc.messages) {
    auto& rivals = by_id_[message.full_id];
    if (std::ranges::any_of(rivals, [&](const Entry& rival) {
          return rival.bus.empty() || rival.bus == choice.bus;
        })) {
      hidden.push_back(fmt::format("0x{:03X} ({})", message.full_id & 0x1FFF'FFFF, message.name));
      continue;
    }
    rivals.push_back({choice.bus, &message});
    if (message.j1939 && message.full_id >> 31 != 0) add_to_groups(rivals.back());
    for (auto& signal : message.channels) {
      const auto name = signal.name;
      while (by_name_.contains(signal.name))
        signal.name = fmt::format("{}_{}", name, 1 + ++namesakes[name]);
      if (signal.name != name && problems_.size() < 200)
        problems_.push_back(fmt::format("{}: the name {} is taken, so its signal is {}",
                                        choice.title(), name, signal.name));
      by_name_[signal.name] = all_.emplace_back(&signal);
    }
  }
  if (const auto count = hidden.size(); count > 0) {
    hidden.resize(std::min<std::size_t>(count, 8));
    if (count > hidden.size()) hidden.emplace_back("and more");
    problems_.push_back(fmt::format(
        "{}: {} of its IDs are in an earlier file, which counts (BUS=FILE keeps a file to one "
        "bus): {}",
        choice.title(), count, fmt::join(hidden, ", ")));
  }
}

void Catalogue::add_to_groups(const Entry& entry) {
  const auto keys = group_keys(entry.message->full_id);
  for (std::size_t fit = 0; fit < keys.size(); ++fit) {
    auto& rivals = by_group_.at(fit)[keys.at(fit)];
    const auto rival = std::ranges::find(rivals, entry.bus, &Entry::bus);
    if (rival == rivals.end()) {
      rivals.push_back(entry);
    } else {
      rival->message = nullptr;
    }
  }
}

const CanMessage* Catalogue::message_for(const Reading& reading) const {
  const auto is_for_bus = [&](const Entry& entry) {
    return entry.bus.empty() || entry.bus == reading.bus;
  };
  if (const auto found = by_id_.find(reading.frame.full_id()); found != by_id_.end()) {
    const auto entry = std::ranges::find_if(found->second, is_for_bus);
    if (entry != found->second.end()) return entry->message;
  }
  if (!reading.frame.extended) return nullptr;
  const auto keys = group_keys(reading.frame.id);
  for (std::size_t fit = 0; fit < keys.size(); ++fit) {
    const auto found = by_group_.at(fit).find(keys.at(fit));
    if (found == by_group_.at(fit).end()) continue;
    const auto fitting = std::ranges::count_if(found->second, is_for_bus);
    if (fitting > 0)
      return fitting == 1 ? std::ranges::find_if(found->second, is_for_bus)->message : nullptr;
  }
  return nullptr;
}

const CanMessage* Catalogue::message_holding(const Signal& signal) const {
  for (const auto& file : files_) {
    for (const auto& message : file.messages) {
      const auto& own = message.channels;
      if (!own.empty() && !std::less()(&signal, &own.front()) && !std::less()(&own.back(), &signal))
        return &message;
    }
  }
  return nullptr;
}

const Signal* Catalogue::find(const std::string& name) const {
  const auto found = by_name_.find(name);
  return found == by_name_.end() ? nullptr : found->second;
}

void Catalogue::require(const std::vector<std::string>& channels) const {
  if (!failure_.empty()) fail("{}", failure_);
  for (const auto& name : channels) {
    if (find(name) == nullptr && gather(name, all_).empty())
      fail("there is no channel \"{}\" (they are named like {}; --dbc adds those of a file)", name,
           all_.back()->name);
  }
}

}  // namespace pitlink
