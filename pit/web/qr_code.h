// An address as a QR code.
#pragma once

#include <string>
#include <vector>

namespace pitlink::pit {

/// Its rows, with the margin that scanners need. True is dark.
[[nodiscard]] std::vector<std::vector<bool>> qr_code(const std::string& text);
/// In block characters, dark on light whatever the terminal's colours.
[[nodiscard]] std::string qr_code_for_terminal(const std::string& text);

}  // namespace pitlink::pit
