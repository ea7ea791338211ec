#include "pit/control/setting_text.h"

#include <cmath>

#include "common/sys/error.h"
#include "common/sys/parse.h"

namespace pitlink::pit {
namespace {

Region parse_region(const std::string& text) {
  const auto parts =
      parse_numbers(text, 4, "LEFT,TOP,WIDTH,HEIGHT in percent, such as 0,50,100,50");
  const auto part = [&](std::size_t index) {
    return static_cast<int>(std::lround(std::clamp(parts[index], -1.0, 101.0) * 10));
  };
  const Region region{.left = part(0), .top = part(1), .width = part(2), .height = part(3)};
  if (!objection({.enhance = region}).empty())
    fail("must lie within the picture, which is 100 wide and high");
  return region;
}

SettingValue parse_setting_value(const Setting& setting, const std::string& text) {
  if (setting.kind == Setting::Kind::kSwitch) return parse_choice(text, {"true", "false"}) == 0;
  const bool whole = std::holds_alternative<int>(setting.access.get({}));
  if (setting.kind == Setting::Kind::kChoice) {
    std::vector<std::string_view> texts(setting.choices.size());
    std::ranges::transform(setting.choices, texts.begin(), &Setting::Choice::text);
    (void)parse_choice(text, texts);
    return whole ? SettingValue(std::stoi(text)) : SettingValue(text);
  }
  const auto& range = setting.range;
  if (!whole) return parse_number(text, range.low, range.high);
  if (range.or_zero != nullptr && text == "0") return 0;
  return parse_whole(text, static_cast<int>(range.low), static_cast<int>(range.high));
}

}  // namespace

void set_from_text(const Setting& setting, const std::string& text, Settings& settings) {
  switch (setting.kind) {
    case Setting::Kind::kSize: settings.size = parse_picture_size(text); break;
    case Setting::Kind::kRegion: settings.enhance = parse_region(text); break;
    default: setting.access.set(settings, parse_setting_value(setting, text));
  }
}

std::string text_of(const Setting& setting, const Settings& settings) {
  const auto& region = settings.enhance;
  switch (setting.kind) {
    case Setting::Kind::kSize: return settings.size.empty() ? "auto" : to_string(settings.size);
    case Setting::Kind::kRegion:
      return fmt::format("{},{},{},{}", region.left / 10.0, region.top / 10.0, region.width / 10.0,
                         region.height / 10.0);
    default: return pitlink::to_string(setting.access.get(settings));
  }
}

}  // namespace pitlink::pit
