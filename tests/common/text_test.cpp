// Bytes as text.
#include <random>

#include "common/sys/text.h"
#include "support/scratch.h"

namespace pitlink {
namespace {

TEST(TextDecoder, ALetterMayBeSplitBetweenBlocks) {
  using namespace std::string_view_literals;
  for (const auto bytes : {"\xFF\xFE"
                           "9\0\x03\x21\x3C\xD8\xA7\xDF"sv,
                           "\uFEFF9℃🎧"sv}) {
    for (std::size_t split = 4; split < bytes.size(); ++split) {
      TextDecoder decoder(bytes);
      const auto start = decoder.decode(bytes.substr(0, split), false);
      EXPECT_EQ(start + decoder.decode(bytes.substr(split), true), "9℃🎧") << split;
    }
  }
}

TEST(TextDecoder, AsciiStaysAsItIs) {
  std::mt19937 dice(1);
  for (int trial = 0; trial < 2000; ++trial) {
    std::string text(trial % 60, ' ');
    for (auto& letter : text) letter = static_cast<char>(' ' + dice() % 95);
    ASSERT_EQ(TextDecoder(text).decode(text, true), text);
  }
}

}  // namespace
}  // namespace pitlink
