#include "fuzz/targets.h"
#include "support/scratch.h"

namespace pitlink::fuzz {
namespace {

TEST(Fuzz, EveryExampleAndPastFindingPasses) {
  for (const auto& target : targets()) {
    int count = 0;
    for (const auto& input : fs::directory_iterator(fs::path(PITLINK_FUZZ_INPUTS) / target.name)) {
      EXPECT_NO_THROW(target.run(content_of(input))) << input;
      ++count;
    }
    EXPECT_GT(count, 0) << target.name;
  }
}

}  // namespace

}  // namespace pitlink::fuzz
