// Each setting, described once. The wire's JSON, the range checks, the command line, pit.ini and
// the page's form are all made from this table.
#pragma once

#include <variant>

#include "proto/settings.h"

namespace pitlink {

using SettingValue = std::variant<bool, int, double, std::string>;

struct Setting {
  /// A size and a region have several keys on the wire, and no `access`.
  enum class Kind : std::uint8_t { kSwitch, kNumber, kChoice, kSize, kRegion };
  enum class Group : std::uint8_t { kPicture, kCamera, kRadio };

  struct Access {
    SettingValue (*get)(const Settings&) = nullptr;
    /// Takes the type that `get` gives.
    void (*set)(Settings&, const SettingValue&) = nullptr;
  };
  struct Range {
    double low = 0;
    double high = 0;
    const char* or_zero = nullptr;  ///< What 0 means, where that is allowed beside the range.
  };
  struct Choice {
    std::string_view text;
    std::string_view label;
  };

  const char* key = "";  ///< On the wire, and for the page.
  Kind kind = Kind::kSwitch;
  Access access;
  Range range;
  std::vector<Choice> choices;
  Group group = Group::kPicture;
  const char* label = nullptr;     ///< On the page; null for one that has no field there.
  const char* saved_as = nullptr;  ///< In pit.ini; null for one that is not remembered.
  const char* flag = nullptr;
  const char* placeholder = "";
  const char* help = "";

  /// What is accepted, if these settings have something else. Else empty.
  [[nodiscard]] std::string objection(const Settings& settings) const;
  /// "video or snapshot".
  [[nodiscard]] std::string choices_in_words() const;
};

[[nodiscard]] const std::vector<Setting>& setting_table();
/// Null when there is none of that key.
[[nodiscard]] const Setting* find_setting(std::string_view key);

/// "true", "30", "0.2" or the text itself.
[[nodiscard]] std::string to_string(const SettingValue& value);

}  // namespace pitlink
