// Settings as people type them: on the command line, in pit.ini and on the page.
#pragma once

#include "proto/setting_table.h"

namespace pitlink::pit {

/// Throws, saying what is accepted, and then changes nothing. A switch is "true" or "false".
void set_from_text(const Setting& setting, const std::string& text, Settings& settings);
/// What `set_from_text` reads back.
[[nodiscard]] std::string text_of(const Setting& setting, const Settings& settings);

}  // namespace pitlink::pit
