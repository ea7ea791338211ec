#include "common/telemetry/math/definition.h"

#include <regex>

#include "common/sys/error.h"
#include "common/telemetry/math/names.h"
#include "proto/plain_text.h"

namespace pitlink {
namespace {

constexpr std::size_t kLongestUnit = 24;

std::string_view without_blanks(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
  return text.substr(0, text.find_last_not_of(" \t\r\n") + 1);
}

}  // namespace

MathDefinition MathDefinition::parse(std::string_view typed) {
  // Text that is pasted from a page or a document has blanks that do not break.
  const auto plain = std::regex_replace(std::string(typed), std::regex("\xC2\xA0"), " ");
  const std::string_view text = plain;
  const auto sign = text.find('=');
  if (sign == std::string_view::npos)
    fail("must be NAME=EXPRESSION, such as Power[kW]=Pack.Volts*Pack.Amps/1000");
  auto name = without_blanks(text.substr(0, sign));
  std::string_view unit;
  if (const auto open = name.find('['); open != std::string_view::npos && name.ends_with(']')) {
    unit = without_blanks(name.substr(open + 1, name.size() - open - 2));
    name = without_blanks(name.substr(0, open));
  }
  if (name.empty() || name.size() > kMaxNameBytes || is_decimal_digit(name[0]) || name[0] == '.' ||
      !std::ranges::all_of(name, is_channel_letter)) {
    fail("\"{}\" is no name for a channel: use up to {} letters, digits, _ and ., a letter first",
         plain_text(name, kMaxNameBytes), kMaxNameBytes);
  }
  return {.name = std::string(name),
          .unit = plain_text(unit, kLongestUnit),
          .expression = std::string(without_blanks(text.substr(sign + 1)))};
}

std::string MathDefinition::text() const {
  return name + (unit.empty() ? "" : "[" + unit + "]") + "=" + expression;
}

}  // namespace pitlink
