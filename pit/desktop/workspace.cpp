#include "pit/desktop/workspace.h"

#include "common/sys/error.h"
#include "common/sys/log.h"
#include "common/sys/machine.h"
#include "common/sys/put_aside.h"
#include "proto/json.h"

namespace pitlink::pit {
namespace {

constexpr int kWorkspaceFormat = 1;

Arrangement parse_arrangement(const Json& json) {
  Arrangement arrangement;
  for (const auto& [panel, shown] : member(json, "shown").items()) {
    if (shown.is_boolean()) arrangement.shown[panel] = shown.get<bool>();
  }
  for (const auto& [name, sizes] : member(json, "sizes").items()) {
    for (const auto& size : sizes) {
      const double pixels = size.is_number() ? size.get<double>() : 0;
      arrangement.sizes[name].push_back(static_cast<int>(std::clamp(pixels, 0.0, 1e5)));
    }
  }
  return arrangement;
}

Json arrangement_json(const Arrangement& arrangement) {
  return {{"shown", arrangement.shown}, {"sizes", arrangement.sizes}};
}

Workspace parse_workspace(const std::string& text) {
  const auto json = parse_object(text);
  if (json.is_null()) fail("{}", json_fault(text));
  if (field(json, "format", 0) != kWorkspaceFormat)
    fail("it is not in format {}", kWorkspaceFormat);
  Workspace workspace{.live = parse_arrangement(member(json, "live")),
                      .review = parse_arrangement(member(json, "review")),
                      .dark = field(json, "dark", false),
                      .second_window = field(json, "second_window", false),
                      .second_geometry = text_field(json, "second_geometry")};
  for (const auto& page : elements(json, "pages")) {
    workspace.pages.push_back({.name = text_field(page, "name", kMaxNameBytes),
                               .review = field(page, "review", false),
                               .arrangement = parse_arrangement(page)});
  }
  return workspace;
}

}  // namespace

fs::path usual_workspace_file() { return default_key_file().parent_path() / "window.json"; }

Workspace read_workspace(const fs::path& file) {
  std::error_code ignored;
  try {
    if (fs::exists(file, ignored)) return parse_workspace(read_text(file, 1 << 20));
  } catch (const std::runtime_error& error) {
    log_warning("{}", put_aside_unread(file, file.string() + ": " + error.what()));
  }
  return {};
}

void write_workspace(const fs::path& file, const Workspace& workspace) {
  Json json{{"format", kWorkspaceFormat},
            {"live", arrangement_json(workspace.live)},
            {"review", arrangement_json(workspace.review)},
            {"pages", Json::array()},
            {"dark", workspace.dark},
            {"second_window", workspace.second_window},
            {"second_geometry", workspace.second_geometry}};
  for (const auto& page : workspace.pages) {
    auto& entry = json["pages"].emplace_back(arrangement_json(page.arrangement));
    entry["name"] = page.name;
    entry["review"] = page.review;
  }
  replace_file(file, as_bytes(dump(json, 2) + "\n"));
}

}  // namespace pitlink::pit
