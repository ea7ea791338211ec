#include "common/telemetry/signals/dbc_text.h"

#include <fmt/format.h>

#include <algorithm>

#include "common/sys/text.h"

namespace pitlink {
namespace {

bool is_utf8(std::string_view text) {
  while (!text.empty()) {
    if (!take_letter(text)) return false;
  }
  return true;
}

/// Western words have an accented letter here and there, while other scripts are runs of bytes
/// above 127. Returns where the first such run is, if most of what is not UTF-8 lies in them.
std::optional<std::size_t> find_other_script(std::string_view bytes) {
  const auto is_high = [](char byte) { return (byte & 0x80) != 0; };
  std::optional<std::size_t> first;
  std::size_t in_runs = 0;
  std::size_t alone = 0;
  for (const auto* at = bytes.begin(); at != bytes.end();) {
    const auto* start = std::find_if(at, bytes.end(), is_high);
    at = std::find_if_not(start, bytes.end(), is_high);
    const std::string_view run(start, at);
    if (is_utf8(run)) continue;
    // A1 leads GBK's signs, such as that for degrees Celsius.
    const bool foreign = run.size() >= 4 || (run.size() == 2 && run[0] == '\xA1');
    (foreign ? in_runs : alone) += run.size();
    if (foreign && !first) first = start - bytes.begin();
  }
  return in_runs > alone ? first : std::nullopt;
}

}  // namespace

DbcText decode_dbc_text(std::string_view bytes) {
  const auto plain = with_plain_line_ends(std::string(bytes));
  const auto other = find_other_script(plain);
  if (!other) return {utf8_or_cp1252(plain)};
  auto chinese = to_utf8(plain, "GBK");
  const auto line = 1 + std::ranges::count(std::string_view(plain).substr(0, *other), '\n');
  auto doubt = fmt::format(
      "{}: the text is not UTF-8, and is read as {}; if units or names look wrong, save the file "
      "as UTF-8",
      line, chinese ? "Chinese (GBK)" : "Western (cp1252)");
  return {chinese ? std::move(*chinese) : utf8_or_cp1252(plain), std::move(doubt)};
}

}  // namespace pitlink
