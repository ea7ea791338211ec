#include "pit/data/export_csv.h"

#include <fcntl.h>

#include <cmath>
#include <set>

#include "common/sys/error.h"
#include "common/sys/log.h"
#include "pit/data/reading_cursor.h"
#include "pit/math/computing_decoder.h"

namespace pitlink::pit {
namespace {

// With a rate, a longer pause in the data gets no rows: a clock that was set may have jumped years.
constexpr Duration kLongestPause = 60s;
// A sensor that has been silent for longer leaves its cells empty.
constexpr Duration kHeldFor = 5s;

class CsvFile {
 public:
  explicit CsvFile(const fs::path& path)
      : path_(path), draft_(fs::path(path) += ".part", O_WRONLY | O_CREAT | O_TRUNC) {}
  CsvFile(const CsvFile&) = delete;
  CsvFile& operator=(const CsvFile&) = delete;
  ~CsvFile() { unlink(draft_.path().c_str()); }

  CsvFile& add(std::string_view text) {
    text_ += text;
    if (text_.size() > 1 << 16) draft_.write(as_bytes(std::exchange(text_, {})));
    return *this;
  }
  CsvFile& add(Duration at) { return add(fmt::format("{}.{:06}", at / 1s, (at % 1s).count())); }

  void finish() {
    draft_.write(as_bytes(text_));
    draft_.sync();
    if (rename(draft_.path().c_str(), path_.c_str()) != 0)
      fail("cannot write {}: {}", path_.string(), reason());
  }

 private:
  fs::path path_;
  File draft_;
  std::string text_;
};

std::string csv_number(const Signal& signal, Value value) {
  const auto rounded = static_cast<double>(value) + 0.0;
  if (!std::isfinite(rounded)) return std::isnan(rounded) ? "nan" : rounded > 0 ? "inf" : "-inf";
  if (signal.type == Signal::Type::kFloat) return fmt::format("{}", rounded);
  if (std::abs(value) >= 1e15L && std::abs(value) < 2e19L) return fmt::format("{:.0f}", value);
  return fmt::format("{:.15g}", rounded);
}

/// Gives `sink` the plan's samples up to the range's end. Returns how many lines could not be read.
std::int64_t walk(const fs::path& input, const Catalogue& catalogue, const CsvPlan& plan,
                  const ExportProgress& progress, const Decoder::Sink& sink) {
  std::set<const Signal*> chosen;
  for (const auto& name : plan.channels) {
    for (const auto* signal : signals_for(catalogue, name)) chosen.insert(signal);
  }
  bool any = false;
  const Decoder::Sink filter = [&](Duration at, const Signal& signal, Value value) {
    if (!chosen.empty() && !chosen.contains(&signal)) return;
    any = any || at >= plan.range.from;
    sink(at, signal, value);
  };
  ReadingCursor cursor(input, range_to_read(catalogue, plan.range));
  ComputingDecoder decoder;
  std::int64_t count = 0;
  bool has_frames = false;
  for (const auto* reading = cursor.next(); reading != nullptr && reading->at <= plan.range.to;
       reading = cursor.next()) {
    decoder.decode(catalogue, *reading, filter);
    has_frames = has_frames || !reading->is_gps();
    if (++count % 4096 == 0 && !progress(std::min(cursor.share_done(), 0.99)))
      fail("the export was cancelled");
  }
  if (count == 0)
    fail("{} holds no CAN frame in candump's log format and no NMEA sentence", input.string());
  if (!any)
    fail("{} holds no sample to export{}", input.string(),
         has_frames ? " (--dbc names the file that describes its CAN frames)" : "");
  return cursor.skipped();
}

std::int64_t write_samples(const fs::path& input, const Catalogue& catalogue, const CsvPlan& plan,
                           CsvFile& file, const ExportProgress& progress) {
  std::unordered_map<const Signal*, std::pair<std::string, std::string>> texts;
  file.add("time_s,channel,value,unit\n");
  return walk(
      input, catalogue, plan, progress, [&](Duration at, const Signal& signal, Value value) {
        if (at < plan.range.from) return;
        auto& [before, after] = texts[&signal];
        if (before.empty())
          std::tie(before, after) =
              std::pair("," + csv_text(signal.name) + ",", "," + csv_text(signal.unit) + "\n");
        file.add(at).add(before).add(csv_number(signal, value)).add(after);
      });
}

std::int64_t write_table(const fs::path& input, const Catalogue& catalogue, const CsvPlan& plan,
                         CsvFile& file, const ExportProgress& progress) {
  std::unordered_map<const Signal*, std::optional<std::pair<Duration, Value>>> latest;
  walk(
      input, catalogue, plan, [&](double done) { return progress(done / 2); },
      [&](Duration, const Signal& signal, Value) { latest[&signal]; });
  auto columns = catalogue.all();
  std::erase_if(columns, [&](const Signal* signal) { return !latest.contains(signal); });
  file.add("time_s");
  for (const auto* signal : columns) file.add(",").add(csv_text(signal->name));
  file.add("\n");

  std::int64_t row = 0;
  std::optional<Duration> heard_at;
  const auto write_rows_before = [&](Duration end) {
    for (Duration at; (at = from_seconds(static_cast<double>(row) / *plan.rate_hz)) < end; ++row) {
      if (at < plan.range.from) continue;
      file.add(at);
      for (const auto* signal : columns) {
        const auto& sample = latest[signal];
        file.add(",").add(
            sample && at - sample->first <= kHeldFor ? csv_number(*signal, sample->second) : "");
      }
      file.add("\n");
    }
  };
  const auto skipped = walk(
      input, catalogue, plan, [&](double done) { return progress(0.5 + done / 2); },
      [&](Duration at, const Signal& signal, Value value) {
        if (!heard_at || at - *heard_at > kLongestPause) {
          if (heard_at) write_rows_before(*heard_at + 1us);
          row = static_cast<std::int64_t>(std::ceil(to_seconds(at) * *plan.rate_hz));
        }
        write_rows_before(at);
        heard_at = std::max(heard_at.value_or(at), at);
        latest[&signal] = {at, value};
      });
  write_rows_before(*heard_at + 1us);
  return skipped;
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

void export_csv(const fs::path& input, const Catalogue& catalogue, const CsvPlan& plan,
                const fs::path& output, const ExportProgress& progress) {
  if (std::error_code ignored; fs::equivalent(input, output, ignored))
    fail("cannot write {}: it is the input", output.string());
  CsvFile file(output);
  const auto skipped =
      (plan.rate_hz ? write_table : write_samples)(input, catalogue, plan, file, progress);
  file.finish();
  progress(1);
  if (skipped > 0) log_warning("skipped {} lines or sentences that could not be read", skipped);
}

}  // namespace pitlink::pit
