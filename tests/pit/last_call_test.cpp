#include "pit/live/radio/last_call.h"

#include <gtest/gtest.h>

#include "support/tones.h"

namespace pitlink::pit {
namespace {

TEST(LastCall, IsTheLatestWordsWithTheirPausesButNotAThump) {
  LastCall call;
  Time at{1h};
  const auto add = [&](double hertz, Duration length) {
    for (int block = 0; block < length / kBlockDuration; ++block, at += kBlockDuration)
      call.add(tone_block(hertz, block), at);
  };
  add(0, 3s);
  EXPECT_TRUE(call.empty());
  for (const auto& [hertz, length] : {std::pair{300, 500ms},
                                      {0, 3000ms},
                                      {500, 400ms},
                                      {0, 700ms},
                                      {700, 400ms},
                                      {0, 3000ms},
                                      {900, 10ms},
                                      {0, 3000ms}})
    add(hertz, length);
  const auto sound = call.sound();
  EXPECT_NEAR(to_seconds(duration_of(sound)), 2.1, 0.3);
  EXPECT_GT(std::min(amplitude_at(sound, 500), amplitude_at(sound, 700)), 0.07);
  EXPECT_LT(std::max(amplitude_at(sound, 300), amplitude_at(sound, 900)), 0.002);
}

}  // namespace
}  // namespace pitlink::pit
