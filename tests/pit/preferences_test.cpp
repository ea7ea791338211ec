#include "pit/control/preferences.h"

#include "support/scratch.h"

namespace pitlink::pit {
namespace {

Preferences read_preferences(const fs::path& file) { return PreferencesFile(file).read(); }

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
  PreferencesFile saved(file);
  auto preferences = saved.read();
  preferences.settings.bitrate_kbit = 1200;
  saved.write(preferences);
  EXPECT_EQ(read_preferences(file).settings.bitrate_kbit, 1200);
  EXPECT_EQ(read_text(file, 1 << 20).find("=900"), std::string::npos);
}

TEST(Preferences, TheDialectOfQSettingsIsMigratedOnce) {
  const Scratch folder;
  const auto file = folder.put("pit.ini", R"ini([radio]
microphone="hw:CARD=\xc1udio,0;\xd83c\xdfa7\\x"
speaker=Água ; typed
[window]
geometry=@ByteArray(\x1\xd9\0)*\"\x61\n)
)ini");
  for (const int bitrate : {900, 1200}) {
    PreferencesFile saved(file);
    auto preferences = saved.read();
    EXPECT_EQ(preferences.sound.devices.microphone, R"(hw:CARD=Áudio,0;🎧\x)");
    EXPECT_EQ(preferences.sound.devices.speaker, "Água");
    EXPECT_EQ(preferences.window.geometry, "01d900292a22610a");
    preferences.settings.bitrate_kbit = bitrate;
    saved.write(preferences);
    EXPECT_THAT(read_text(file, 1 << 20), testing::HasSubstr("microphone=hw:CARD=Áudio,0;"));
  }
}

TEST(Preferences, TwoPitsKeepEachOthersChanges) {
  const Scratch folder;
  const auto file = folder.put("pit.ini", "[car]\naddress=one\nsecond=two\n");
  PreferencesFile live(file);
  PreferencesFile review(file);
  auto in_live = live.read();
  auto in_review = review.read();
  in_live.settings.bitrate_kbit = 900;
  in_live.second_car.reset();
  live.write(in_live);
  in_review.window.geometry = "moved";
  review.write(in_review);
  const auto both = read_preferences(file);
  EXPECT_EQ(both.settings.bitrate_kbit, 900);
  EXPECT_FALSE(both.second_car);
  EXPECT_EQ(both.window.geometry, "moved");
}

}  // namespace
}  // namespace pitlink::pit
