// Writes MoTeC's .ld, whose channels each have a fixed rate, and the .ldx with the laps.
#include <cmath>

#include "common/sys/error.h"
#include "common/sys/log.h"
#include "common/sys/put_aside.h"
#include "common/telemetry/channels/dashboard.h"
#include "common/words/clock_text.h"
#include "pit/outings/formats/channel_survey.h"
#include "pit/outings/formats/draft_file.h"
#include "pit/outings/formats/export_formats.h"
#include "pit/outings/formats/input_facts.h"
#include "pit/outings/formats/ld_layout.h"
#include "pit/outings/formats/short_names.h"
#include "pit/outings/formats/writers.h"

namespace pitlink::pit {
namespace {

constexpr std::int64_t kMostLdBytes = 2'000'000'000;
constexpr std::size_t kMostLdChannels = 10'000;
constexpr int kMostLdDecimals = 9;

/// The lowest of MoTeC's rates that keeps up with the channel, whose clock may be a little fast,
/// and if `whole`, that has a slot for each of its values.
int fitting_rate(const ChannelSurvey& survey, bool whole) {
  const int least = *std::ranges::lower_bound(kLdRates, std::min(survey.rate_hz() * 0.95, 1000.0));
  if (!whole) return least;
  const auto lossless = std::ranges::lower_bound(survey.slots, least, {}, &LdSlots::rate_hz);
  return lossless != survey.slots.end() ? lossless->rate_hz : kLdRates.back();
}

/// How many every value of a CAN signal has. Empty when that is too many, or not known.
std::optional<int> exact_decimals(const Signal& signal) {
  if (signal.bits == 0 || signal.type == Signal::Type::kFloat) return std::nullopt;
  for (int decimals = 0; decimals <= kMostLdDecimals; ++decimals) {
    const auto is_whole = [scale = std::pow(10, decimals)](double number) {
      return std::abs(number * scale - std::round(number * scale)) <=
             std::abs(number * scale) * 1e-13;
    };
    if (is_whole(signal.factor) && is_whole(signal.offset)) return decimals;
  }
  return std::nullopt;
}

/// Integers with decimals, as the loggers write them, wherever they hold the values at least as
/// well as a float does.
void choose_type(const ChannelSurvey& survey, LdChannel& channel) {
  const double peak = std::max(std::abs(survey.least), std::abs(survey.most));
  const auto exact = exact_decimals(*survey.signal);
  const bool came_as_float =
      survey.signal->type == Signal::Type::kFloat && survey.signal->bits == 32;
  if (came_as_float || peak >= INT32_MAX || (!exact && peak < 0.01)) return;
  channel.decimals = exact.value_or(kMostLdDecimals);
  while (peak * std::pow(10, channel.decimals) >= INT32_MAX) --channel.decimals;
  const double scale = std::pow(10, channel.decimals);
  channel.type =
      exact && peak * scale <= INT16_MAX ? LdChannel::Type::kInt16 : LdChannel::Type::kInt32;
  channel.least = static_cast<std::int32_t>(std::llround(survey.least * scale));
  channel.most = static_cast<std::int32_t>(std::llround(survey.most * scale));
}

/// As i2 spells them, so that it can convert them.
std::string ld_unit(const std::string& unit) {
  const std::map<std::string, std::string> spellings{
      {"degC", "C"},    {"g", "G"},     {"degF", "F"},     {"kph", "km/h"},
      {"1/min", "rpm"}, {"RPM", "rpm"}, {"m/s2", "m/s/s"}, {"m/s^2", "m/s/s"}};
  const auto ascii = in_ascii(unit);
  const auto known = spellings.find(ascii);
  return known != spellings.end() ? known->second : ascii;
}

std::vector<LdChannel> plan_channels(const std::vector<ChannelSurvey>& surveys,
                                     std::int64_t seconds, bool whole) {
  DistinctNames names(31);
  DistinctNames short_names(7);
  std::vector<LdChannel> channels;
  for (const auto& survey : surveys) {
    auto name = in_ascii(survey.signal->name);
    // i2 draws its map from "GPS Latitude" and "GPS Longitude".
    if (name.starts_with("GPS.") && survey.signal->bits == 0) name[3] = ' ';
    LdChannel channel{.name = names.take(name),
                      .short_name = short_names.take(name.substr(name.find('.') + 1)),
                      .unit = ld_unit(survey.signal->unit),
                      .rate_hz = fitting_rate(survey, whole)};
    channel.samples = seconds * channel.rate_hz;
    choose_type(survey, channel);
    channels.push_back(std::move(channel));
  }
  return channels;
}

bool fits_in_a_file(const std::vector<LdChannel>& channels) {
  std::int64_t bytes = 0;
  for (const auto& channel : channels) bytes += std::min(channel.bytes(), kMostLdBytes + 1);
  return bytes <= kMostLdBytes && channels.size() <= kMostLdChannels;
}

/// Holds each sample until the next. Before its first, a channel has that one's value.
class LdColumn {
 public:
  LdColumn(const LdChannel& channel, DraftFile& file)
      : channel_(channel),
        scale_(std::pow(10, channel.decimals)),
        column_(file.add_column(channel.bytes())),
        slots_{channel.rate_hz} {}

  [[nodiscard]] bool lost_values() const { return slots_.overwritten > 0; }

  void add(Duration at, double value) {
    if (!std::isfinite(value) || value == held_) return;
    const auto slot = slots_.take(at);
    if (held_) fill_to(slot);
    held_ = value;
  }
  void finish() {
    fill_to(channel_.samples);
    column_.flush();
  }

 private:
  void fill_to(std::int64_t count) {
    const double value = held_.value_or(0);
    const auto whole =
        std::clamp<double>(std::round(value * scale_), channel_.least, channel_.most);
    for (; written_ < std::min(count, channel_.samples); ++written_) {
      switch (channel_.type) {
        case LdChannel::Type::kInt16: column_.add(static_cast<std::int16_t>(whole)); break;
        case LdChannel::Type::kInt32: column_.add(static_cast<std::int32_t>(whole)); break;
        case LdChannel::Type::kFloat:
          column_.add(static_cast<float>(std::clamp(value, -3.4e38, 3.4e38)));
          break;
      }
    }
  }

  const LdChannel& channel_;
  double scale_;
  DraftFile::Column column_;
  LdSlots slots_;
  std::optional<double> held_;
  std::int64_t written_ = 0;
};

/// i2 takes each stretch between beacons for a lap, and those before the first and after the last
/// for the out and in laps.
std::string ldx_text(const std::vector<Lap>& laps, Duration zero) {
  std::vector<Duration> beacons;
  std::optional<std::pair<Duration, std::size_t>> fastest;
  for (std::size_t index = 0; index < laps.size(); ++index) {
    const auto& lap = laps[index];
    if (index == 0 || laps[index - 1].to != lap.from) beacons.push_back(lap.from - zero);
    if (!lap.sure())
      log_warning("i2 will show lap {} like any other, but its time is unsure: {}", lap.number,
                  lap.doubt);
    // By the GPS's clock, so that i2 shows the times that Pitlink does.
    beacons.push_back(beacons.back() + lap.time);
    if (lap.sure() && (!fastest || lap.time < fastest->first))
      fastest = {lap.time, beacons.size() - 1};
  }
  std::string text =
      "<?xml version=\"1.0\"?>\n"
      "<LDXFile Locale=\"English_United States.1252\" DefaultLocale=\"C\" Version=\"1.6\">\n"
      " <Layers>\n  <Layer>\n   <MarkerBlock>\n    <MarkerGroup Name=\"Beacons\" Index=\"3\">\n";
  for (std::size_t index = 0; index < beacons.size(); ++index)
    text += fmt::format(
        "     <Marker Version=\"100\" ClassName=\"BCN\" Name=\"Manual.{}\" Flags=\"77\" "
        "Time=\"{}.000000\"/>\n",
        index + 1, beacons[index].count());
  text += "    </MarkerGroup>\n   </MarkerBlock>\n   <RangeBlock/>\n  </Layer>\n  <Details>\n";
  const auto add_detail = [&](const char* name, const auto& value) {
    text += fmt::format("   <String Id=\"{}\" Value=\"{}\"/>\n", name, value);
  };
  add_detail("Total Laps", beacons.size() + 1);
  if (fastest) {
    add_detail("Fastest Time", lap_text(fastest->first, 3));
    add_detail("Fastest Lap", fastest->second);
  }
  return text + "  </Details>\n </Layers>\n</LDXFile>\n";
}

void account_for_limits(const std::vector<ChannelSurvey>& surveys,
                        const std::unordered_map<const Signal*, LdColumn>& columns,
                        SampleSource& source) {
  const auto end = std::ranges::max(surveys, {}, &ChannelSurvey::last_at).last_at;
  std::vector<std::string> too_fast;
  std::vector<std::string> held;
  for (const auto& survey : surveys) {
    if (columns.at(survey.signal).lost_values()) too_fast.push_back(survey.signal->name);
    if (survey.has_silence || end - survey.last_at > std::max<Duration>(survey.pace.patience(), 1s))
      held.push_back(survey.signal->name);
  }
  if (!too_fast.empty())
    source.add_remark({"some values came too close together for an .ld file, in " +
                           first_few(too_fast, 4) + " (.mat and .csv have all)",
                       true});
  if (!held.empty())
    source.add_remark({"an .ld file has no gaps, so the last value stands through silences of " +
                           first_few(held, 4),
                       true});
}

/// i2 saves the beacons that somebody has moved in that file.
void keep_other_ldx(const fs::path& file, const std::string& text, SampleSource& source) {
  if (!fs::is_regular_file(file) ||
      (fs::file_size(file) == text.size() && read_file(file, text.size()) == text))
    return;
  source.add_remark({fmt::format("the earlier {} is now {}", file.filename().string(),
                                 put_aside(file, ".old").filename().string())});
}

}  // namespace

void write_ld(const ExportJob& job, SampleSource& source, const ExportProgress& progress) {
  auto surveys = survey_channels(source, *job.setup.catalogue, first_half(progress));
  const auto facts = describe_export(job);
  const auto& laps = facts.laps;
  const auto zero = job.range.from;
  auto end = std::ranges::max(surveys, {}, &ChannelSurvey::last_at).last_at;
  if (!laps.empty()) end = std::max(end, laps.back().to);
  for (auto& survey : surveys) {
    if (survey.earlier) {
      survey.least = std::min(survey.least, *survey.earlier);
      survey.most = std::max(survey.most, *survey.earlier);
    }
    // The format has no way to say "not a number".
    if (survey.least > survey.most) survey.least = survey.most = 0;
  }
  // In whole seconds, and long enough for the slowest channel to show its last value.
  const auto seconds = (end - zero + 999'999us) / 1s + 1;
  auto channels = plan_channels(surveys, seconds, true);
  if (!fits_in_a_file(channels)) channels = plan_channels(surveys, seconds, false);
  if (!fits_in_a_file(channels))
    fail(
        "{} over {} are too much for an .ld file, which holds {} channels and 2 GB (choose with "
        "--from, --to, --lap or --signal)",
        counted(std::ssize(channels), "channel"), clock_text(end - zero), kMostLdChannels);

  DraftFile file(job.output);
  file.add(
      ld_head({facts.started + zero, facts.driver, facts.car, facts.venue, facts.name}, channels));
  std::unordered_map<const Signal*, LdColumn> columns;
  for (std::size_t index = 0; index < channels.size(); ++index)
    columns.try_emplace(surveys[index].signal, channels[index], file);
  source.walk_with_earlier(second_half(progress),
                           [&](Duration at, const Signal& signal, Value value) {
                             if (const auto column = columns.find(&signal); column != columns.end())
                               column->second.add(at - zero, static_cast<double>(value));
                           });
  for (const auto& survey : surveys) columns.at(survey.signal).finish();
  DraftFile lap_file(ldx_beside(job.output));
  const auto beacons = ldx_text(laps, zero);
  lap_file.add(beacons);
  account_for_limits(surveys, columns, source);
  file.finish();
  keep_other_ldx(ldx_beside(job.output), beacons, source);
  lap_file.finish();
}

void write_ldx(const ExportJob& job, SampleSource& /*source*/, const ExportProgress& /*progress*/) {
  DraftFile file(job.output);
  file.add(ldx_text(describe_export(job).laps, job.range.from)).finish();
}

}  // namespace pitlink::pit
