#include <gmock/gmock.h>

#include "pit/control/camera_choice.h"
#include "pit/control/ini_file.h"
#include "pit/control/setting_text.h"

namespace pitlink::pit {
namespace {

TEST(IniFile, ReadsWhatQSettingsWrites) {
  const IniFile ini(
      "; a comment\r\n[radio]\r\nspeaker = \"hw:0,1\"\r\nmicrophone=Kopfh\\xf6rer \\xd83c\\xdfa7 ; "
      "mine\r\n"
      "[window]\rgeometry=@ByteArray(\\x1\\0\\v\\x5\\x35)\n");
  EXPECT_EQ(ini.get("radio/speaker"), "hw:0,1");
  EXPECT_EQ(ini.get("radio/microphone"), "Kopfhörer 🎧");
  EXPECT_EQ(ini.get("window/geometry"), std::string("@ByteArray(\1\0\v\5"
                                                    "5)",
                                                    17));
}

TEST(IniFile, GivesBackAnyTextAndKeepsKeysThatItDoesNotKnow) {
  for (const std::string value : {"", " a ", "a;b", "é1", "🎧f", "\"\\", "two\nlines", "[x]=y"}) {
    IniFile ini("[later]\nkey=@Variant(\\0\\0)\n");
    ini.set("radio/speaker", value);
    EXPECT_EQ(IniFile(ini.text()).get("radio/speaker"), value);
    EXPECT_THAT(ini.text(), testing::HasSubstr("key=@Variant(\\0\\0)\n"));
  }
}

TEST(SettingTable, CarriesEverySettingThroughTextAndTheWire) {
  const Settings changed{.running = true,
                         .mode = Mode::kSnapshot,
                         .size = {352, 288},
                         .fps = 0.2,
                         .interval_s = 2.5,
                         .shot = 3,
                         .codec = "h264",
                         .bitrate_kbit = 50,
                         .quantizer = 7,
                         .prefer = Prefer::kSharp,
                         .camera = 2,
                         .inset = 1,
                         .enhance = {5, 10, 500, 990},
                         .enhance_average = false,
                         .voice = "opus",
                         .sample_rate = 8000,
                         .high_pass = false,
                         .denoise = false,
                         .auto_gain = false,
                         .limiter = false,
                         .link_tones = false,
                         .earpiece_percent = 400,
                         .talk = Talk::kButton};
  Settings copy;
  for (const auto& setting : setting_table())
    set_from_text(setting, text_of(setting, changed), copy);
  EXPECT_EQ(copy, changed);
  EXPECT_EQ(parse_settings(to_message(changed)).settings, changed);
}

TEST(CameraChoice, ExchangesTheTwoWhenTheInsetsCameraIsChosen) {
  Settings settings{.camera = 1, .inset = 2, .enhance = {0, 0, 10, 10}};
  show_next_camera(settings, 2);
  EXPECT_EQ(settings, (Settings{.camera = 2, .inset = 1}));
}

}  // namespace
}  // namespace pitlink::pit
