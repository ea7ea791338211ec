#include "pit/outings/data/outing_notes.h"

#include <mutex>

#include "common/outing/manifest.h"
#include "common/outing/outing_files.h"
#include "common/sys/error.h"
#include "common/sys/log.h"
#include "common/sys/put_aside.h"
#include "proto/json.h"

namespace pitlink::pit {
namespace {

constexpr int kNotesFormat = 1;

std::string outing_id_of(const fs::path& outing) {
  const auto manifest = fs::is_directory(outing) ? read_manifest(outing) : std::nullopt;
  return manifest ? fmt::format("{:016x}", manifest->id) : "";
}

/// Empty for the notes of another outing.
std::optional<OutingNotes> parse_notes(const fs::path& file, const std::string& outing_id) {
  const auto text = read_file(file, 4 << 20);
  const auto json = parse_object(text);
  if (json.is_null()) fail("{} holds no notes: {}", file.string(), json_fault(text));
  if (field(json, "format", 0) != kNotesFormat)
    fail("{} holds no notes in format {}", file.string(), kNotesFormat);
  const auto id = text_field(json, "outing");
  if (!id.empty() && !outing_id.empty() && id != outing_id) return std::nullopt;
  OutingNotes notes{.driver = text_field(json, "driver", kMaxNameBytes),
                    .text = field(json, "notes", std::string())};
  for (const auto& mark : elements(json, "marks")) {
    notes.marks.push_back({Duration(field(mark, "at_us", std::int64_t{0})),
                           text_field(mark, "text", kLongestMarkText)});
  }
  std::ranges::stable_sort(notes.marks, {}, &OutingNotes::Mark::at);
  return notes;
}

fs::path notes_beside(const fs::path& outing) {
  std::error_code ignored;
  auto path = fs::weakly_canonical(outing, ignored);
  return (path.has_filename() ? path : path.parent_path()) += ".notes.json";
}

void put_notes_aside(const fs::path& file) {
  const auto aside = put_aside(file, ".old");
  log_warning("{} is damaged or another outing's; it is now {}", file.string(), aside.string());
}

}  // namespace

void OutingNotes::set_mark(Duration at, const std::string& words) {
  remove_mark(at);
  marks.insert(std::ranges::upper_bound(marks, at, {}, &Mark::at),
               {at, plain_text(words, kLongestMarkText)});
}

void OutingNotes::remove_mark(Duration at) {
  std::erase_if(marks,
                [&](const Mark& mark) { return std::chrono::abs(mark.at - at) < kSameMark; });
}

fs::path notes_file_of(const fs::path& outing) {
  std::error_code ignored;
  const auto inside = outing / kNotesName;
  const bool is_beside =
      !fs::is_directory(outing, ignored) ||
      (!fs::exists(inside, ignored) && fs::exists(notes_beside(outing), ignored));
  return is_beside ? notes_beside(outing) : inside;
}

void move_notes_into(const fs::path& outing) {
  std::error_code read_only;
  if (const auto file = notes_file_of(outing);
      fs::is_directory(outing, read_only) && file != outing / kNotesName)
    fs::rename(file, outing / kNotesName, read_only);
}

OutingNotes read_notes(const fs::path& outing) {
  const auto file = notes_file_of(outing);
  if (std::error_code ignored; !fs::exists(file, ignored)) return {};
  return parse_notes(file, outing_id_of(outing)).value_or(OutingNotes{});
}

OutingNotes readable_notes(const fs::path& input) {
  try {
    return read_notes(input);
  } catch (const std::runtime_error& error) {
    log_warning("{}", error.what());
    return {};
  }
}

OutingNotes change_notes(const fs::path& outing, const std::function<void(OutingNotes&)>& edit) {
  static std::mutex changing;
  const std::scoped_lock lock(changing);
  move_notes_into(outing);
  const auto file = notes_file_of(outing);
  const auto id = outing_id_of(outing);
  std::optional<OutingNotes> before = OutingNotes{};
  try {
    if (fs::exists(file)) before = parse_notes(file, id);
  } catch (const std::runtime_error&) {
    before.reset();
  }
  auto notes = before.value_or(OutingNotes{});
  edit(notes);
  notes.driver = plain_text(notes.driver, kMaxNameBytes);
  if (notes.text.size() > kLongestNotes) fail("notes may have up to {} bytes", kLongestNotes);
  if (notes == before.value_or(OutingNotes{})) return notes;
  if (!before) put_notes_aside(file);
  Json json{{"format", kNotesFormat},
            {"outing", id},
            {"driver", notes.driver},
            {"notes", notes.text},
            {"marks", Json::array()}};
  for (const auto& mark : notes.marks)
    json["marks"].push_back({{"at_us", mark.at.count()}, {"text", mark.text}});
  replace_file(file, as_bytes(dump(json, 2) + "\n"));
  return notes;
}

}  // namespace pitlink::pit
