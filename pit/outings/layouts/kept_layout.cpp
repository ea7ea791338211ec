#include "pit/outings/layouts/kept_layout.h"

#include "proto/json.h"

namespace pitlink::pit {
namespace {

constexpr std::array kPartKeys{"dbc", "lines", "math", "tiles"};

const char* key_of(LayoutPart part) { return kPartKeys.at(static_cast<std::size_t>(part)); }

}  // namespace

std::shared_ptr<const StoredLayout> KeptLayout::stored() const {
  auto portable = layout;
  StoredLayout::DbcFiles files;
  std::size_t bytes = 0;
  for (auto& choice : portable.dbc_files) {
    if (!choice.content) return nullptr;
    const auto id = content_id(choice.content->bytes);
    files[id] = {choice.content, &choice.content->bytes};
    bytes += choice.content->bytes.size();
    choice.name = choice.short_title();
    choice.file = dbc_file_name(id);
  }
  auto json = layout_json(portable, "/");
  if (tracks && !tracks->empty()) {
    std::vector<SavedTrack> lines;
    for (const auto& track : *tracks) lines.push_back({track.name, track.gates});
    json["tracks"] = tracks_json(lines);
  }
  for (const auto part : replaces) json["replaces"].push_back(key_of(part));
  if (!pinned.empty()) json["pinned"] = pinned;
  auto text = dump(json, 2) + "\n";
  if (text.size() > kMaxLayoutBytes || bytes + text.size() > kMaxStoredLayoutBytes) return nullptr;
  return std::make_shared<const StoredLayout>(std::move(text), std::move(files));
}

KeptLayout KeptLayout::of(const StoredLayout& stored, const fs::path& file,
                          const std::vector<DbcChoice>& known) {
  const auto json = parse_object(stored.text);
  KeptLayout kept{.layout = parse_layout(stored.text, file),
                  .tracks = std::make_shared<std::vector<SavedTrack>>(parse_tracks(json)),
                  .pinned = text_field(json, "pinned", kMaxNameBytes)};
  for (const auto part : kLayoutParts) {
    if (std::ranges::count(elements(json, "replaces"), Json(key_of(part))) > 0)
      kept.replaces.insert(part);
  }
  const auto ids = dbc_files_in(stored.text).value();
  for (std::size_t index = 0; index < ids.size(); ++index) {
    auto& choice = kept.layout.dbc_files.at(index);
    const auto& bytes = *stored.dbc_files.at(ids[index]);
    const auto same = std::ranges::find_if(known, [&](const DbcChoice& other) {
      return other.content && other.content->bytes == bytes;
    });
    choice.content = same != known.end() ? same->content : load_dbc(bytes, choice.title());
  }
  return kept;
}

}  // namespace pitlink::pit
