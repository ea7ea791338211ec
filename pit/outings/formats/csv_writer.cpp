#include "pit/outings/formats/csv_writer.h"

#include <fmt/format.h>

#include <cmath>

#include "common/telemetry/signals/pace.h"
#include "pit/outings/formats/draft_file.h"

namespace pitlink::pit {
namespace {

// With a rate, a longer pause in the data gets no rows.
constexpr Duration kLongestPause = 60s;
// A sensor that has been silent for longer, and is not always so slow, leaves its cells empty.
constexpr Duration kHeldFor = 5s;

std::string csv_time(Duration at) { return fmt::format("{}.{:06}", at / 1s, (at % 1s).count()); }

void write_samples(SampleSource& source, DraftFile& file, const ExportProgress& progress) {
  std::unordered_map<const Signal*, std::pair<std::string, std::string>> texts;
  file.add("time_s,channel,value,unit\n");
  source.walk(progress, [&](Duration at, const Signal& signal, Value value) {
    auto& [before, after] = texts[&signal];
    if (before.empty())
      std::tie(before, after) =
          std::pair("," + csv_text(signal.name) + ",", "," + csv_text(signal.unit) + "\n");
    file.add(csv_time(at)).add(before).add(number_text(signal, value)).add(after);
  });
}

void write_table(const ExportJob& job, SampleSource& source, DraftFile& file,
                 const ExportProgress& progress) {
  struct Held {
    Value value = 0;
    Duration until = Duration::min();
    Pace pace;
  };
  std::unordered_map<const Signal*, Held> latest;
  source.walk_with_earlier(first_half(progress),
                           [&](Duration, const Signal& signal, Value) { latest[&signal]; });
  auto columns = job.setup.catalogue->all();
  std::erase_if(columns, [&](const Signal* signal) { return !latest.contains(signal); });
  file.add("time_s");
  for (const auto* signal : columns) {
    const bool with_unit = job.units && !signal->unit.empty();
    file.add(",").add(csv_text(signal->name + (with_unit ? " [" + signal->unit + "]" : "")));
  }
  file.add("\n");

  std::int64_t row = 0;
  std::optional<Duration> heard_at;
  const auto write_rows_before = [&](Duration end) {
    for (Duration at; (at = from_seconds(static_cast<double>(row) / *job.rate_hz)) < end; ++row) {
      if (at < job.range.from) continue;
      file.add(csv_time(at));
      for (const auto* signal : columns) {
        const auto& sample = latest[signal];
        file.add(",").add(at <= sample.until ? number_text(*signal, sample.value) : "");
      }
      file.add("\n");
    }
  };
  source.walk_with_earlier(
      second_half(progress), [&](Duration at, const Signal& signal, Value value) {
        if (!heard_at || at - *heard_at > kLongestPause) {
          if (heard_at) write_rows_before(*heard_at + 1us);
          row = static_cast<std::int64_t>(std::ceil(to_seconds(at) * *job.rate_hz));
        }
        write_rows_before(at);
        heard_at = std::max(heard_at.value_or(at), at);
        auto& held = latest[&signal];
        held.value = value;
        held.until = at + std::max(kHeldFor, held.pace.note(at, signal.selector.has_value()));
      });
  if (heard_at) write_rows_before(*heard_at + 1us);
}

}  // namespace

std::string csv_text(std::string_view text) {
  const auto is_formula = [&](std::size_t from) {
    const auto first = text.find_first_not_of(" \"", from);
    return first != std::string_view::npos && text != "-" &&
           text.find_first_of("=+-@\t\r", first) == first;
  };
  const bool numeric = text.find_first_of("0123456789") != std::string_view::npos &&
                       text.find_first_not_of("0123456789 .,:/%$()eE+-") == std::string_view::npos;
  std::string field = is_formula(0) || numeric ? "'" : "";
  for (std::size_t at = 0; at < text.size(); ++at) {
    field.append(text[at] == '"' ? 2 : 1, text[at]);
    // Where decimals have a comma, spreadsheets split at semicolons, whatever our quotes say.
    if (text[at] == ';' && is_formula(at + 1)) field += '\'';
  }
  return field.find_first_of(",;\"\r\n\t") == std::string::npos ? field : '"' + field + '"';
}

void write_csv(const ExportJob& job, SampleSource& source, const ExportProgress& progress) {
  DraftFile file(job.output);
  if (job.rate_hz) {
    write_table(job, source, file, progress);
  } else {
    write_samples(source, file, progress);
  }
  file.finish();
}

}  // namespace pitlink::pit
