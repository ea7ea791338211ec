#include "pit/web/qr_code.h"

#include <qrencode.h>

#include <array>

#include "common/sys/error.h"
#include "common/sys/handle.h"

namespace pitlink::pit {

std::vector<std::vector<bool>> qr_code(const std::string& text) {
  constexpr int kMargin = 4;
  const Handle<QRcode, QRcode_free> code(QRcode_encodeString8bit(text.c_str(), 0, QR_ECLEVEL_M));
  if (!code) fail("cannot make a QR code: {}", reason());
  const int side = code->width + 2 * kMargin;
  std::vector rows(side, std::vector<bool>(side));
  for (int y = 0; y < code->width; ++y) {
    for (int x = 0; x < code->width; ++x)
      rows[y + kMargin][x + kMargin] = (code->data[y * code->width + x] & 1) != 0;
  }
  return rows;
}

std::string qr_code_for_terminal(const std::string& text) {
  constexpr std::array kBlocks{" ", "▀", "▄", "█"};
  const auto rows = qr_code(text);
  std::string drawn;
  for (std::size_t y = 0; y < rows.size(); y += 2) {
    drawn += "\x1b[30;107m";
    for (std::size_t x = 0; x < rows.size(); ++x) {
      const bool lower = y + 1 < rows.size() && rows[y + 1][x];
      drawn += kBlocks.at((rows[y][x] ? 1 : 0) + (lower ? 2 : 0));
    }
    drawn += "\x1b[0m\n";
  }
  return drawn;
}

}  // namespace pitlink::pit
