#include "pit/control/preferences.h"

#include "support/scratch.h"

namespace pitlink::pit {
namespace {

TEST(Preferences, KeysAndSwitchesAreReadAsPeopleTypeThem) {
  const Scratch folder;
  const auto read = read_preferences(folder.put("pit.ini",
                                                "[Picture]\nBitrate=900\n"
                                                "[RADIO]\nDenoise=False\nhigh_pass=no\nduplex=Yes\n"
                                                "[window]\noverlay=OFF\n"));
  EXPECT_EQ(read.settings.bitrate_kbit, 900);
  EXPECT_FALSE(read.settings.denoise);
  EXPECT_FALSE(read.settings.high_pass);
  EXPECT_TRUE(read.sound.duplex);
  EXPECT_FALSE(read.window.overlay);
}

TEST(Preferences, AWordThatIsNoSwitchLeavesTheDefault) {
  const Scratch folder;
  EXPECT_FALSE(read_preferences(folder.put("pit.ini", "[radio]\nduplex=half\n")).sound.duplex);
}

TEST(Preferences, SavingReplacesAKeyThatWasTypedInAnotherCase) {
  const Scratch folder;
  const auto file = folder.put("pit.ini", "[Picture]\nBitrate=900\n");
  auto preferences = read_preferences(file);
  preferences.settings.bitrate_kbit = 1200;
  write_preferences(file, preferences);
  EXPECT_EQ(read_preferences(file).settings.bitrate_kbit, 1200);
  EXPECT_EQ(read_text(file, 1 << 20).find("=900"), std::string::npos);
}

}  // namespace
}  // namespace pitlink::pit
