#include <toml++/toml.h>

#include <algorithm>

#include "car/config/config.h"
#include "common/sys/error.h"
#include "common/sys/text.h"

namespace pitlink::car {
namespace {

/// Words such as "auto" and the names of sound cards and buses stay as they are.
std::string anchored(const Option& option, const std::string& text, const fs::path& folder) {
  const std::string_view key = option.key;
  const bool may_be_device =
      key.starts_with("mic") || key == "speaker" || key == "can" || key == "gps";
  const bool word = text.empty() || text == "auto" || text == "none" || text == "demo" ||
                    text == "-" || (key == "camera" && text.starts_with("ribbon:"));
  const bool device = may_be_device && (text.find(':') != std::string::npos ||
                                        text.find_first_of("/.") == std::string::npos);
  if (option.type != Option::Type::kPath || word || device) return text;
  return (text.starts_with("~/") ? fs::path(environment("HOME")) / text.substr(2) : folder / text)
      .string();
}

std::string text_of(const Option& option, const toml::node& value, const fs::path& folder) {
  switch (option.type) {
    case Option::Type::kFlag:
    case Option::Type::kSwitch:
      if (!value.is_boolean()) fail("must be true or false, without quotes");
      return value.value_or(false) ? "true" : "false";
    case Option::Type::kNumber:
      if (!value.is_number()) fail("must be a number, without quotes");
      return fmt::format("{}", value.value_or(-1.0));
    default:
      if (!value.is_string()) fail("must be text in quotes");
      return anchored(option, value.value_or(std::string()), folder);
  }
}

const Option& option_for(std::string_view key) {
  const auto found = std::ranges::find(options(), key, &Option::key);
  if (found != options().end()) return *found;
  std::string keys;
  for (const auto& option : options())
    keys += fmt::format("{}{}", keys.empty() ? "" : ", ", option.key);
  fail("unknown key (the keys are {})", keys);
}

}  // namespace

void apply_config_file(Config& config, const fs::path& file) {
  config.file = file;
  toml::table table;
  try {
    table = toml::parse(with_plain_line_ends(read_text(file, 1 << 20)));
  } catch (const toml::parse_error& error) {
    fail(R"({}:{}: {} (lines look like: name = "text", or: number = 5))", file.string(),
         error.source().begin.line, error.description());
  }
  for (const auto& [key, value] : table) {
    try {
      const auto& option = option_for(key.str());
      std::vector<std::string> values;
      if (const auto* list = value.as_array(); list != nullptr && option.set_list) {
        for (const auto& each : *list) values.push_back(text_of(option, each, file.parent_path()));
      } else {
        values.push_back(text_of(option, value, file.parent_path()));
      }
      option.apply(config, values);
    } catch (const std::runtime_error& error) {
      fail("{}:{}: {}: {}", file.string(), key.source().begin.line, key.str(), error.what());
    }
  }
}

}  // namespace pitlink::car
