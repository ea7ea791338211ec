#include "common/telemetry/channels/layout.h"

#include "common/sys/error.h"
#include "common/sys/machine.h"
#include "proto/json.h"

namespace pitlink {
namespace {

constexpr int kLayoutFormat = 1;
constexpr std::size_t kLongestChannel = 1024;

std::optional<double> number_in(const Json& tile, const char* key) {
  const auto& number = member(tile, key);
  if (!number.is_null() && !number.is_number()) fail("{} must be a number, without quotes", key);
  return number.is_number() ? std::optional(number.get<double>()) : std::nullopt;
}

std::string text_in(const Json& json) {
  if (!json.is_string()) fail("must be a text in quotes");
  return json.get<std::string>();
}

Tile parse_tile(const Json& json) {
  const double wait = number_in(json, "for_s").value_or(0);
  if (wait < 0 || wait > to_seconds(kLongestAlarmWait))
    fail("for_s must be from 0 to {} seconds", kLongestAlarmWait / 1s);
  return {.channel = text_field(json, "channel", kLongestChannel),
          .plot = field(json, "plot", false),
          .low = number_in(json, "low"),
          .high = number_in(json, "high"),
          .label = text_field(json, "label", kMaxNameBytes),
          .wait = from_seconds(wait),
          .when = json.contains("when") ? text_in(json["when"]) : "",
          .warn_low = number_in(json, "warn_low"),
          .warn_high = number_in(json, "warn_high"),
          .states = json.contains("on") ? text_in(json["on"]) : ""};
}

Json tile_json(const Tile& tile) {
  Json json{{"channel", tile.channel}, {"plot", tile.plot}};
  if (tile.low) json["low"] = *tile.low;
  if (tile.high) json["high"] = *tile.high;
  if (tile.warn_low) json["warn_low"] = *tile.warn_low;
  if (tile.warn_high) json["warn_high"] = *tile.warn_high;
  if (!tile.states.empty()) json["on"] = tile.states;
  if (!tile.label.empty()) json["label"] = tile.label;
  if (tile.wait > 0us) json["for_s"] = to_seconds(tile.wait);
  if (!tile.when.empty()) json["when"] = tile.when;
  return json;
}

Charts parse_charts(const Json& json) {
  Charts charts{.x = text_field(json, "x", kLongestChannel),
                .y = text_field(json, "y", kLongestChannel),
                .map = text_field(json, "map", kLongestChannel)};
  for (const auto& plot : elements(json, "plots")) {
    auto& channels = charts.plots.emplace_back();
    for (const auto& channel : plot)
      channels.push_back(plain_text(text_in(channel), kLongestChannel));
  }
  return charts;
}

/// A DBC file in the layout's folder stays relative, so that the two can move to another laptop.
std::string path_from(const fs::path& layout_file, const fs::path& dbc_file) {
  const auto folder = (fs::absolute(layout_file).parent_path() / "").string();
  const auto path = dbc_file.string();
  return path.starts_with(folder) ? path.substr(folder.size()) : path;
}

}  // namespace

void Layout::merge(const Layout& other) {
  if (other.line) set_gates(other.gates());
  if (other.finish) finish = other.finish;
  if (!other.sectors.empty()) sectors = other.sectors;
  for (const auto& choice : other.dbc_files) {
    if (std::ranges::count(dbc_files, choice) == 0) dbc_files.push_back(choice);
  }
  for (const auto& tile : other.tiles) {
    if (std::ranges::count(tiles, tile.channel, &Tile::channel) == 0) tiles.push_back(tile);
  }
  for (const auto& definition : other.math) {
    const auto own = std::ranges::find(math, definition.name, &MathDefinition::name);
    if (own == math.end()) {
      math.push_back(definition);
    } else {
      *own = definition;
    }
  }
}

bool Layout::has_meaning() const {
  return !dbc_files.empty() || line || !math.empty() ||
         std::ranges::any_of(
             tiles, [](const Tile& tile) { return tile.has_limit() || !tile.label.empty(); });
}

std::vector<std::string> Layout::channels() const {
  std::vector<std::string> names(tiles.size());
  std::ranges::transform(tiles, names.begin(), &Tile::channel);
  return names;
}

std::vector<std::string> Layout::drawn_channels() const {
  auto names = channels();
  for (const auto& plot : charts.plots) names.insert(names.end(), plot.begin(), plot.end());
  names.insert(names.end(), {charts.x, charts.y, charts.map});
  std::erase(names, "");
  return names;
}

void Layout::set_gates(const Gates& gates) {
  line = gates.start;
  finish = gates.finish;
  sectors = gates.sectors;
}

void Layout::put_dbc_file(DbcChoice file) {
  const auto earlier = std::ranges::find_if(dbc_files, [&](const DbcChoice& other) {
    if (file.name.empty() && other.name.empty()) return other.file == file.file;
    return other.short_title() == file.short_title();
  });
  if (earlier == dbc_files.end()) return dbc_files.push_back(std::move(file));
  file.bus = earlier->bus;
  *earlier = std::move(file);
}

void Layout::read_dbc_files(const std::vector<DbcChoice>& known) {
  for (auto& choice : dbc_files) {
    const auto same = std::ranges::find(known, choice.file, &DbcChoice::file);
    if (!choice.content && same != known.end()) choice.content = same->content;
    try {
      if (!choice.content) choice.content = choice.read();
    } catch (const std::runtime_error&) {
      continue;
    }
  }
}

bool Layout::has_dbc_files_of(const Layout& other) const {
  return dbc_files == other.dbc_files &&
         std::ranges::equal(dbc_files, other.dbc_files, {}, &DbcChoice::content,
                            &DbcChoice::content);
}

fs::path usual_layout_file() { return default_key_file().parent_path() / "layout.json"; }

Layout read_layout(const fs::path& file) { return parse_layout(read_text(file, 4 << 20), file); }

Layout parse_layout(std::string_view text, const fs::path& file) {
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
         fs::absolute(file).parent_path() / field(dbc, "file", std::string()),
         text_field(dbc, "name")});
  }
  const auto read = [&](const char* key, const auto& take) {
    try {
      if (json.contains(key)) take(json[key]);
    } catch (const std::runtime_error& error) {
      fail("{}: {}: {}", file.string(), key, error.what());
    }
  };
  const auto read_each = [&](const char* key, const auto& take) {
    read(key, [&](const Json& list) { std::ranges::for_each(list, take); });
  };
  read("tiles", [&](const Json&) {
    for (const auto& tile : elements(json, "tiles")) layout.tiles.push_back(parse_tile(tile));
  });
  read("line", [&](const Json& line) { layout.line = StartLine::parse(text_in(line)); });
  read("finish", [&](const Json& line) { layout.finish = StartLine::parse(text_in(line)); });
  read_each("sectors", [&](const Json& line) {
    if (layout.sectors.size() == kMostSectorLines) fail("there may be {}", kMostSectorLines);
    layout.sectors.push_back(StartLine::parse(text_in(line)));
  });
  read_each("math",
            [&](const Json& line) { layout.math.push_back(MathDefinition::parse(text_in(line))); });
  read("charts", [&](const Json& charts) { layout.charts = parse_charts(charts); });
  return layout;
}

void write_layout(const fs::path& file, const Layout& layout) {
  replace_file(file, as_bytes(dump(layout_json(layout, file), 2) + "\n"));
}

Json layout_json(const Layout& layout, const fs::path& file) {
  Json json{{"format", kLayoutFormat}, {"dbc", Json::array()}, {"tiles", Json::array()}};
  for (const auto& dbc : layout.dbc_files) {
    json["dbc"].push_back({{"bus", dbc.bus}, {"file", path_from(file, dbc.file)}});
    if (!dbc.name.empty()) json["dbc"].back()["name"] = dbc.name;
  }
  for (const auto& tile : layout.tiles) json["tiles"].push_back(tile_json(tile));
  if (layout.line) json["line"] = layout.line->text();
  if (layout.finish) json["finish"] = layout.finish->text();
  for (const auto& sector : layout.sectors) json["sectors"].push_back(sector.text());
  for (const auto& definition : layout.math) json["math"].push_back(definition.text());
  if (const auto& charts = layout.charts; charts != Charts{})
    json["charts"] = {
        {"plots", charts.plots}, {"x", charts.x}, {"y", charts.y}, {"map", charts.map}};
  return json;
}

}  // namespace pitlink
