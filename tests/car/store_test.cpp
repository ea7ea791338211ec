#include "car/store/catalogue.h"
#include "support/made_outing.h"
#include "support/scratch.h"

namespace pitlink::car {
namespace {

TEST(OutingStore, NumbersFollowTheHighestFolderWhateverTheClockSays) {
  const Scratch scratch;
  scratch.put("000041/notes.txt", "");
  scratch.put("holiday/999999/x", "");
  const RecordConfig config{.folder = scratch.path()};
  OutingStore first(config, new_manifest("a", 1));
  OutingStore second(config, new_manifest("a", 1));
  EXPECT_EQ(first.open(), scratch.path() / "000042");
  EXPECT_EQ(second.open(), scratch.path() / "000043");
  EXPECT_EQ(first.open(), scratch.path() / "000042") << "after a fault, the same outing goes on";
}

TEST(Disk, AMountPointWithNothingOnItIsNotWrittenTo) {
  const Scratch scratch;
  const auto stick = scratch.path() / "stick";
  fs::create_directory(stick);
  const auto fstab = scratch.put("fstab", "LABEL=PITLINK " + stick.string() + " vfat nofail 0 0\n");
  EXPECT_THAT([&] { Disk(stick / "outings", {}, fstab).require_mounted(); },
              throws_with("no disk is mounted"));
  EXPECT_NO_THROW(Disk(scratch.path() / "sticky", {}, fstab).require_mounted());
  OutingStore store({.folder = stick / "outings", .mount = stick}, {});
  EXPECT_THAT([&] { (void)store.open(); }, throws_with("no disk is mounted"));
  EXPECT_TRUE(fs::is_empty(stick));
}

TEST(Catalogue, TheOpenSegmentIsOfferedOnlyOnceItsOutingIsOver) {
  const Scratch scratch;
  make_outing(scratch.path(), {.to = 3500ms, .power_cut = true});
  scratch.put("notes.txt", "mine");
  const auto names = [&](bool being_recorded) {
    std::vector<std::string> listed;
    for (const auto& file : list_files(scratch.path(), being_recorded).files)
      listed.push_back(file.name);
    return listed;
  };
  EXPECT_THAT(names(true), testing::ElementsAre("manifest.json", "cam1-0001.mkv"));
  EXPECT_THAT(names(false),
              testing::ElementsAre("manifest.json", "cam1-0001.mkv", "cam1-0002.mkv"));
}

}  // namespace
}  // namespace pitlink::car
