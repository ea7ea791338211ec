#include <regex>

#include "car/config/command_line.h"
#include "support/scratch.h"

namespace pitlink::car {
namespace {

Config read(const std::string& toml, std::vector<const char*> arguments = {}) {
  const Scratch scratch;
  const auto file = scratch.put("car.toml", toml);
  arguments.insert(arguments.begin(), {"pitlink-car", "--config", file.c_str()});
  return read_command_line(static_cast<int>(arguments.size()), arguments.data()).value().config;
}

TEST(Config, OptionsOverrideTheFile) {
  const auto config = read("name = 'File'\nnumber = 5\nloop = true\ninsecure = true",
                           {"--name", "Option", "--key", "k"});
  EXPECT_EQ(config.name, "Option");
  EXPECT_EQ(config.number, 5);
  EXPECT_TRUE(config.loop);
  EXPECT_FALSE(config.insecure);
}

TEST(Config, RelativePathsStartAtTheFileAndDeviceNamesStay) {
  const auto config =
      read("record = 'outings'\nmic = 'hw:1,0'\nspeaker = 'default'\ncamera = 'demo'");
  EXPECT_TRUE(config.record.folder.is_absolute());
  EXPECT_EQ(config.radio.microphone, "hw:1,0");
  EXPECT_EQ(config.radio.speaker, "default");
  EXPECT_EQ(config.cameras[0].source, "demo");
}

TEST(Config, OneValueIsForEveryCameraAndAListGoesInOrder) {
  const auto config =
      read("camera = ['demo', 'auto', 'none']\ncamera_size = 'vga'\ncamera_rotate = [180, 90]",
           {"--camera-mirror", "false", "--camera-mirror", "true"});
  EXPECT_EQ(config.camera_count, 3U);
  EXPECT_EQ(config.cameras[2].size, (Size{640, 480}));
  EXPECT_EQ(config.cameras[1].mounting.rotation, 90);
  EXPECT_EQ(config.cameras[2].mounting.rotation, 0);
  EXPECT_TRUE(config.cameras[1].mounting.mirror);
  EXPECT_THAT([] { read("camera = ['demo', 'demo', 'demo', 'demo', 'demo']"); },
              throws_with("1 to 4"));
  EXPECT_THAT([] { read("camera = ['-', '-']"); }, throws_with("only one of the cameras"));
}

TEST(Config, AnErrorNamesTheLineTheKeyAndWhatIsAccepted) {
  for (const auto& error :
       {std::pair{"\ncamra = 'demo'", "car.toml:2: camra: unknown key (the keys are name, "},
        {"\n\ncamera_fps = 500", "car.toml:3: camera_fps: must be a number from 1 to 60"},
        {"number = 'five'", "car.toml:1: number: must be a number"},
        {"loop = 1", "true or false"},
        {"name = FST", "car.toml:1: "},
        {"camera = 'nothing.mp4'", "there is no file"}}) {
    EXPECT_THAT([&] { read(error.first); }, throws_with(error.second));
  }
  EXPECT_THAT([] { read("", {"--record-encode", "both"}); },
              throws_with("--record-encode: must be own, live, shared or auto"));
}

TEST(Config, ReadsAsNotepadSavesIt) {
  const std::string text = "name = 'Caf\xE9'\r\nnumber = 5\r\n";
  std::string little = "\xFF\xFE";
  std::string big = "\xFE\xFF";
  for (const char character : text) {
    little += {character, '\0'};
    big += {'\0', character};
  }
  for (const auto& saved : {text, little, big, std::string("\xEF\xBB\xBFname = 'Café'\r\n")})
    EXPECT_EQ(read(saved).name, "Café");
}

TEST(Config, TheExampleFileShowsEveryKeyWithAValueThatWorks) {
  const auto example = read_text("car/car.toml", 1 << 20);
  for (const auto& option : options())
    EXPECT_THAT(example, testing::HasSubstr(std::string("\n#") + option.key + " = "));
  EXPECT_EQ(read(std::regex_replace(example, std::regex("\n#([a-z])"), "\n$1")).number, 5);
}

}  // namespace
}  // namespace pitlink::car
