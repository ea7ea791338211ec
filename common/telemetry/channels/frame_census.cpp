#include "common/telemetry/channels/frame_census.h"

#include <fmt/format.h>

namespace pitlink {
namespace {

constexpr std::size_t kMostCountedBuses = 64;
constexpr std::size_t kMostCountedIds = 100'000;
// Of a J1939 ID: the sender, and for some groups the receiver.
constexpr std::uint32_t kAddressBits = 0xFFFF;

/// Where one message's frames came from.
struct MessageSources {
  const CanMessage* message = nullptr;
  std::set<std::string> buses;
  std::set<std::uint32_t> senders;
  int most_bytes = 0;
};

void add_source_remarks(const std::map<std::string, MessageSources>& messages,
                        std::vector<Remark>& remarks) {
  std::vector<std::string> on_several_buses;
  std::vector<std::string> from_several_senders;
  std::vector<std::string> cut_off;
  for (const auto& [key, sources] : messages) {
    const auto* message = sources.message;
    if (sources.buses.size() > 1)
      on_several_buses.push_back(
          fmt::format("{} ({})", message->name, fmt::join(sources.buses, " and ")));
    if (sources.senders.size() > 1)
      from_several_senders.push_back(fmt::format("{} (IDs ending in {:04X})", message->name,
                                                 fmt::join(sources.senders, " and ")));
    for (const auto& signal : message->channels) {
      if (signal.bytes_needed() > sources.most_bytes) cut_off.push_back(signal.name);
    }
  }
  const auto warn = [&](const std::vector<std::string>& names, const char* before,
                        const char* advice) {
    if (!names.empty()) remarks.push_back({before + first_few(names) + advice, true});
  };
  warn(on_several_buses, "frames from several buses are mixed in ",
       "; --dbc BUS=FILE keeps a file to one bus");
  warn(from_several_senders, "frames between several J1939 addresses are mixed in ",
       "; give each a message of its own in the DBC file");
  warn(cut_off, "no frame is long enough for ", "");
}

}  // namespace

void FrameCensus::add(const Reading& reading) {
  ++frames_;
  const auto bus =
      static_cast<std::uint64_t>(std::ranges::find(buses_, reading.bus) - buses_.begin());
  if (bus == buses_.size() && bus < kMostCountedBuses) buses_.push_back(reading.bus);
  const auto key = bus << 32 | reading.frame.full_id();
  if (bus == kMostCountedBuses || (counts_.size() == kMostCountedIds && !counts_.contains(key))) {
    ++uncounted_;
    return;
  }
  auto& count = counts_[key];
  ++count.frames;
  if (!reading.frame.remote)
    count.most_bytes = std::max(count.most_bytes.value_or(0), reading.frame.size);
}

std::vector<Remark> FrameCensus::remarks(const Catalogue& catalogue) const {
  std::vector<Remark> remarks;
  for (const auto& choice : catalogue.bound_files()) {
    if (frames_ > 0 && std::ranges::count(buses_, choice.bus) == 0)
      remarks.push_back({fmt::format("{} is kept to {}, which has no frames; the log has {}",
                                     choice.title(), choice.bus, first_few(buses_)),
                         true});
  }
  std::map<std::string, MessageSources> messages;
  std::vector<std::string> unknown;
  std::int64_t unknown_frames = 0;
  for (const auto& [key, count] : std::map(counts_.begin(), counts_.end())) {
    const Reading reading{
        .bus = buses_.at(static_cast<std::size_t>(key >> 32)),
        .frame = {static_cast<std::uint32_t>(key & 0x1FFF'FFFF), (key >> 31 & 1) != 0}};
    const auto* message = catalogue.message_for(reading);
    if (message == nullptr) {
      unknown.push_back(fmt::format("{:0{}X}{}", reading.frame.id, reading.frame.extended ? 8 : 3,
                                    buses_.size() > 1 ? " on " + reading.bus : ""));
      unknown_frames += count.frames;
    } else if (count.most_bytes && !message->channels.empty()) {
      // A channel's name is unique, which a message's need not be.
      auto& sources = messages[message->channels[0].name];
      sources.message = message;
      sources.buses.insert(reading.bus);
      sources.senders.insert(reading.frame.id & kAddressBits);
      sources.most_bytes = std::max<int>(sources.most_bytes, *count.most_bytes);
    }
  }
  add_source_remarks(messages, remarks);
  if (!unknown.empty())
    remarks.push_back(
        {fmt::format("no DBC describes {} ({}): {}", counted(std::ssize(unknown), "ID"),
                     counted(unknown_frames, "frame"), first_few(unknown, 24)),
         true});
  if (uncounted_ > 0)
    remarks.push_back(
        {fmt::format("there are too many IDs to account for {}", counted(uncounted_, "frame")),
         true});
  return remarks;
}

std::string first_few(const std::vector<std::string>& names, std::size_t most) {
  const auto shown = std::span(names).first(std::min(names.size(), most));
  return fmt::format("{}{}", fmt::join(shown, ", "),
                     names.size() > most ? fmt::format(" and {} more", names.size() - most) : "");
}

}  // namespace pitlink
