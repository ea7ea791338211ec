#include "pit/data/layout.h"

#include "common/sys/error.h"
#include "common/sys/machine.h"
#include "proto/json.h"

namespace pitlink::pit {
namespace {

constexpr int kLayoutFormat = 1;

std::optional<double> limit_in(const fs::path& file, const Json& tile, const char* key) {
  const auto& limit = member(tile, key);
  if (!limit.is_null() && !limit.is_number())
    fail("{}: {} must be a number, without quotes", file.string(), key);
  return limit.is_number() ? std::optional(limit.get<double>()) : std::nullopt;
}

}  // namespace

void Layout::merge(const Layout& other) {
  if (other.line) line = other.line;
  for (const auto& choice : other.dbc_files) {
    if (std::ranges::count(dbc_files, choice) == 0) dbc_files.push_back(choice);
  }
  for (const auto& tile : other.tiles) {
    if (std::ranges::count(tiles, tile.channel, &Tile::channel) == 0) tiles.push_back(tile);
  }
}

std::vector<std::string> Layout::channels() const {
  std::vector<std::string> names(tiles.size());
  std::ranges::transform(tiles, names.begin(), &Tile::channel);
  return names;
}

fs::path usual_layout_file() { return default_key_file().parent_path() / "layout.json"; }

Layout read_layout(const fs::path& file) {
  const auto text = read_text(file, 4 << 20);
  const auto json = parse_object(text);
  if (json.is_null()) fail("{} is not a Pitlink layout: {}", file.string(), json_fault(text));
  const int format = field(json, "format", 0);
  if (format < 1)
    fail("{} is not a Pitlink layout: it lacks a \"format\" that is a number", file.string());
  if (format > kLayoutFormat)
    fail("{} is in layout format {}, and this Pitlink reads up to format {}: update it",
         file.string(), format, kLayoutFormat);
  Layout layout;
  for (const auto& dbc : elements(json, "dbc")) {
    layout.dbc_files.push_back(
        {text_field(dbc, "bus", kMaxBusName),
         fs::absolute(file).parent_path() / field(dbc, "file", std::string())});
  }
  for (const auto& tile : elements(json, "tiles")) {
    layout.tiles.push_back({text_field(tile, "channel", 1024), field(tile, "plot", false),
                            limit_in(file, tile, "low"), limit_in(file, tile, "high")});
  }
  try {
    if (json.contains("line")) layout.line = StartLine::parse(text_field(json, "line"));
  } catch (const std::runtime_error& error) {
    fail("{}: line: {}", file.string(), error.what());
  }
  return layout;
}

void write_layout(const fs::path& file, const Layout& layout) {
  Json json{{"format", kLayoutFormat}, {"dbc", Json::array()}, {"tiles", Json::array()}};
  for (const auto& dbc : layout.dbc_files)
    json["dbc"].push_back({{"bus", dbc.bus}, {"file", dbc.file.string()}});
  for (const auto& tile : layout.tiles) {
    auto& entry = json["tiles"].emplace_back(Json{{"channel", tile.channel}, {"plot", tile.plot}});
    if (tile.low) entry["low"] = *tile.low;
    if (tile.high) entry["high"] = *tile.high;
  }
  if (layout.line) json["line"] = layout.line->text();
  replace_file(file, as_bytes(dump(json, 2) + "\n"));
}

}  // namespace pitlink::pit
