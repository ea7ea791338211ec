// Writes MATLAB's level 5 format: a struct for each channel, with every sample and its time.
//
// libmatio wants each variable whole in memory. Here a first pass counts the samples, and the
// second writes each straight to its place.
#include <unicode/unistr.h>

#include "common/sys/error.h"
#include "pit/outings/formats/channel_survey.h"
#include "pit/outings/formats/draft_file.h"
#include "pit/outings/formats/input_facts.h"
#include "pit/outings/formats/short_names.h"
#include "pit/outings/formats/writers.h"

namespace pitlink::pit {
namespace {

enum class MatType : std::uint8_t {
  kInt8 = 1,
  kInt32 = 5,
  kUint32 = 6,
  kDouble = 9,
  kMatrix = 14,
  kUtf16 = 17
};
enum class MatClass : std::uint8_t { kStruct = 2, kChar = 4, kDouble = 6 };

// A variable holds under 2 GB.
constexpr std::int64_t kMostMatSamples = 130'000'000;

std::string mat_tag(MatType type, std::int64_t bytes) {
  std::string tag;
  append_little(tag, static_cast<std::uint32_t>(type));
  append_little(tag, static_cast<std::uint32_t>(bytes));
  return tag;
}

std::string mat_element(MatType type, const std::string& content) {
  return mat_tag(type, std::ssize(content)) + content + std::string(-content.size() % 8, '\0');
}

/// All of a matrix but the last `bytes_to_come` of its content.
std::string mat_matrix(MatClass kind, std::int64_t rows, std::int64_t columns,
                       const std::string& name, const std::string& content,
                       std::int64_t bytes_to_come = 0) {
  std::string flags;
  append_little(flags, std::uint64_t{static_cast<std::uint32_t>(kind)});
  std::string size;
  append_little(size, static_cast<std::int32_t>(rows));
  append_little(size, static_cast<std::int32_t>(columns));
  const auto start = mat_element(MatType::kUint32, flags) + mat_element(MatType::kInt32, size) +
                     mat_element(MatType::kInt8, name) + content;
  return mat_tag(MatType::kMatrix, std::ssize(start) + bytes_to_come) + start;
}

std::string mat_text(std::string_view text) {
  std::string units;
  const auto utf16 = icu::UnicodeString::fromUTF8(text);
  for (int index = 0; index < utf16.length(); index = utf16.moveIndex32(index, 1))
    append_little(units, U16_IS_SURROGATE(utf16[index]) ? u'?' : utf16[index]);
  const auto size = std::ssize(units) / 2;
  return mat_matrix(MatClass::kChar, size > 0 ? 1 : 0, size, "",
                    mat_element(MatType::kUtf16, units));
}

/// Up to where its numbers begin.
std::string mat_column_start(std::int64_t rows) {
  return mat_matrix(MatClass::kDouble, rows, 1, "", mat_tag(MatType::kDouble, 8 * rows), 8 * rows);
}

template <typename Items, typename Number>
std::string mat_column(const Items& items, Number number_of) {
  auto column = mat_column_start(std::ssize(items));
  for (const auto& item : items) append_little(column, static_cast<double>(number_of(item)));
  return column;
}

std::string mat_struct(const std::string& name, std::initializer_list<std::string> fields,
                       const std::string& values, std::int64_t bytes_to_come = 0) {
  constexpr std::uint32_t kFieldNameBytes = 32;
  // The names' length is in the short form, which holds its size and its content in one tag.
  std::string content;
  append_little(content, static_cast<std::uint16_t>(MatType::kInt32));
  append_little(content, std::uint16_t{sizeof kFieldNameBytes});
  append_little(content, kFieldNameBytes);
  std::string names;
  for (const auto& field : fields)
    names += field + std::string(kFieldNameBytes - field.size(), '\0');
  content += mat_element(MatType::kInt8, names) + values;
  return mat_matrix(MatClass::kStruct, 1, 1, name, content, bytes_to_come);
}

std::string mat_header() {
  std::string header = "MATLAB 5.0 MAT-file, written by Pitlink " PITLINK_VERSION;
  header.resize(116, ' ');
  header.resize(124, '\0');
  append_little(header, std::uint16_t{0x100});
  return header + "IM";
}

std::string mat_outing(const ExportJob& job) {
  const auto facts = describe_export(job);
  const auto& laps = facts.laps;
  auto marks = facts.moments;
  std::erase_if(marks, [](const Event& event) { return event.kind != Event::Kind::kMark; });
  const auto started =
      facts.dated ? std::vector{facts.started.time_since_epoch()} : std::vector<Duration>();
  return mat_struct("outing", {"car", "driver", "venue", "started", "marks"},
                    mat_text(facts.car) + mat_text(facts.driver) + mat_text(facts.venue) +
                        mat_column(started, to_seconds) +
                        mat_column(marks, [](const Event& mark) { return to_seconds(mark.at); })) +
         mat_struct("laps", {"number", "from", "to", "time", "sure"},
                    mat_column(laps, [](const Lap& lap) { return lap.number; }) +
                        mat_column(laps, [](const Lap& lap) { return to_seconds(lap.from); }) +
                        mat_column(laps, [](const Lap& lap) { return to_seconds(lap.to); }) +
                        mat_column(laps, [](const Lap& lap) { return to_seconds(lap.time); }) +
                        mat_column(laps, [](const Lap& lap) { return lap.sure(); }));
}

class VariableNames {
 public:
  VariableNames() {
    for (const char* reserved :
         {"outing",     "laps",   "break", "case",     "catch",  "classdef", "continue",  "else",
          "elseif",     "end",    "for",   "function", "global", "if",       "otherwise", "parfor",
          "persistent", "return", "spmd",  "switch",   "try",    "while"})
      (void)names_.take(reserved);
  }

  std::string take(const std::string& channel) {
    auto name = in_ascii(channel);
    std::ranges::replace_if(name, [](char letter) { return std::isalnum(letter) == 0; }, '_');
    return names_.take(std::isalpha(name[0]) != 0 ? name : "x" + name);
  }

 private:
  DistinctNames names_{63};
};

struct MatColumns {
  DraftFile::Column times;
  DraftFile::Column values;
  std::int64_t left = 0;
};

MatColumns add_mat_channel(DraftFile& file, const std::string& name, const ChannelSurvey& survey) {
  if (survey.samples > kMostMatSamples)
    fail("{} has too many samples for a .mat file (choose with --from, --to or --lap)",
         survey.signal->name);
  const auto start = mat_column_start(survey.samples);
  const auto bytes = 8 * survey.samples;
  file.add(mat_struct(name, {"name", "unit", "time", "value"},
                      mat_text(survey.signal->name) + mat_text(survey.signal->unit),
                      2 * (std::ssize(start) + bytes)));
  auto times = file.add(start).add_column(bytes);
  return {std::move(times), file.add(start).add_column(bytes), survey.samples};
}

}  // namespace

void write_mat(const ExportJob& job, SampleSource& source, const ExportProgress& progress) {
  const auto surveys = survey_channels(source, *job.setup.catalogue, first_half(progress));
  DraftFile file(job.output);
  file.add(mat_header()).add(mat_outing(job));
  VariableNames names;
  std::unordered_map<const Signal*, MatColumns> channels;
  for (const auto& survey : surveys)
    channels.emplace(survey.signal, add_mat_channel(file, names.take(survey.signal->name), survey));
  source.walk(second_half(progress), [&](Duration at, const Signal& signal, Value value) {
    const auto channel = channels.find(&signal);
    // An outing that is still being recorded has grown since it was counted.
    if (channel == channels.end() || channel->second.left == 0) return;
    --channel->second.left;
    channel->second.times.add(to_seconds(at));
    channel->second.values.add(static_cast<double>(value));
  });
  for (const auto& survey : surveys) {
    auto& columns = channels.at(survey.signal);
    if (columns.left > 0) fail("{} has changed while it was being read", job.input.string());
    columns.times.flush();
    columns.values.flush();
  }
  file.finish();
}

}  // namespace pitlink::pit
