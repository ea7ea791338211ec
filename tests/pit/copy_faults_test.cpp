// Throws faults at the copier and the car's housekeeping, and checks that nothing is ever gone.
#include "common/sys/log.h"
#include "pit/live/store/migrate_folders.h"
#include "pit/live/store/outing_choice.h"
#include "support/copy_world.h"

namespace pitlink::pit {
namespace {

using Contents = std::map<fs::path, Bytes>;

Contents contents_below(const fs::path& root) {
  Contents contents;
  std::error_code absent;
  for (const auto& entry : fs::recursive_directory_iterator(root, absent)) {
    if (entry.is_regular_file() && !entry.path().filename().string().starts_with("live-"))
      contents[entry.path()] = content_of(entry.path());
  }
  return contents;
}

bool begins_with(const Bytes& bytes, const Bytes& start) {
  return bytes.size() >= start.size() && std::equal(start.begin(), start.end(), bytes.begin());
}

/// Remembers every byte that the pit has had in a finished file or in a fill.
class Witness {
 public:
  explicit Witness(fs::path pit_root) : root_(std::move(pit_root)) {}

  void look() {
    auto now = contents_below(root_);
    for (const auto& [path, bytes] : seen_) {
      const auto found = now.find(path);
      if (found != now.end() && begins_with(found->second, bytes)) continue;
      if (path.extension() != ".part") {
        ADD_FAILURE() << path << " was replaced or removed";
      } else if (path.filename().string().starts_with("fill-")) {
        // Its last bytes are of a picture, which only that segment has.
        const auto end = ByteView(bytes).last(std::min<std::size_t>(bytes.size(), 64));
        EXPECT_TRUE(bytes.size() < 1500 ||
                    std::ranges::any_of(now,
                                        [&](const auto& file) {
                                          return file.first.extension() == ".mkv" &&
                                                 !std::ranges::search(file.second, end).empty();
                                        }))
            << path << " was removed without its segment";
      }
    }
    seen_ = std::move(now);
  }

  [[nodiscard]] bool holds(const fs::path& cars_path, const Bytes& bytes) const {
    return std::ranges::any_of(seen_, [&](const auto& file) {
      return file.first.filename() == cars_path.filename() && begins_with(file.second, bytes);
    });
  }

 private:
  fs::path root_;
  Contents seen_;
};

void throw_a_fault(CopyWorld& world, std::mt19937& dice) {
  constexpr std::array kDates{"1970-01-01T00:00:00Z", "2026-05-25T12:00:00Z",
                              "2026-06-01T12:00:00Z", "2099-01-01T00:00:00Z", "broken"};
  auto& conditions = world.conditions;
  if (!conditions.link_up && dice() % 8 == 0) conditions.link_up = true;
  switch (dice() % 160) {
    case 0:
    case 1:
    case 2: return world.start_car(kDates.at(dice() % kDates.size()));
    case 3: return world.restart_pit();
    case 4: return world.empty_stick(false);
    case 5: return world.empty_stick(true);
    case 6: return world.swap_stick();
    case 7: conditions.stick_bytes = 20'000 + static_cast<std::int64_t>(dice() % 80'000); return;
    case 8: conditions.live_size = dice() % 3 == 0 ? Size{} : Size{320, 180}; return;
    case 9:
    case 10:
    case 11: conditions.link_up = false; return;
    default: return;
  }
}

/// Returns how many files the car removed.
int run_through_faults(std::uint32_t seed) {
  std::mt19937 dice(seed);
  CopyWorld world(seed, {.stick_bytes = 80'000, .live_size = {1280, 720}});
  Witness witness(world.pit_root());
  int removed = 0;
  world.around_housekeeping = [&](const auto& turn) {
    const auto before = contents_below(world.stick());
    turn();
    for (const auto& [path, bytes] : before) {
      // Repair drops torn ends, but leaves the folder.
      if (fs::exists(path.parent_path())) continue;
      witness.look();
      ++removed;
      EXPECT_TRUE(witness.holds(path, bytes)) << "the car removed the only " << path;
    }
  };
  world.start_car();
  world.on_tick = [&] { throw_a_fault(world, dice); };
  Time looked_at;
  const auto look = [&] {
    if (world.now() - looked_at >= CopyWorld::kTick) {
      looked_at = world.now();
      witness.look();
    }
    return false;
  };
  world.run_until(look, 60s);

  world.on_tick = [] {};
  world.conditions.link_up = true;
  world.conditions.stick_bytes = 1'000'000'000;
  world.start_car();
  world.run_until(look, 1s);
  EXPECT_TRUE(world.run_until([&] { return look() || world.schedule().state().whole(); }, 60s));
  witness.look();
  const auto current = list_outing_folders(world.stick()).back().path;
  for (const auto& [path, bytes] : contents_below(world.stick())) {
    if (path.parent_path() == current || path.parent_path() == world.stick()) continue;
    EXPECT_TRUE(witness.holds(path, bytes)) << "the copy is called whole without " << path;
  }
  return removed;
}

TEST(CopyUnderFaults, NoByteThatThePitHeldOrTheCarRemovedIsEverGone) {
  silence_log();
  const char* const asked = std::getenv("PITLINK_SEEDS");
  const auto seeds = asked != nullptr ? std::stoul(asked) : 16;
  int removed = 0;
  for (std::uint32_t seed = 0; seed < seeds && !HasFailure(); ++seed) {
    SCOPED_TRACE(testing::Message() << "seed " << seed);
    removed += run_through_faults(seed);
  }
  EXPECT_GT(removed, 0) << "the disk never filled, so housekeeping was not tried";
}

TEST(CopyUnderFaults, AnotherFileOfTheSameNameAndSizeGetsAFolderOfItsOwn) {
  CopyWorld world(1, {});
  world.start_car();
  world.run_for(11s);
  const auto first = content_of(world.live_folder() / "cam1-0001.mkv");
  const auto folder = world.live_folder();
  world.start_car();
  auto other = first;
  other[other.size() / 2] ^= 1;
  replace_file(world.stick() / "000001/cam1-0001.mkv", other);
  world.run_for(15s);
  EXPECT_EQ(content_of(folder / "cam1-0001.mkv"), first);
  const OutingKey key{"Test", 1, read_manifest(folder).value().id};
  const auto second = folder_of_set(world.pit_root(), key, 2);
  EXPECT_EQ(content_of(second / "cam1-0001.mkv"), other);
  EXPECT_EQ(set_in_folder(second), 2);
}

TEST(OutingChoice, ADateLeavesOnlyWhatAPitAlreadyHolds) {
  const auto today = parse_started("2026-06-01T12:00:00Z").value();
  const std::vector<ListedOuting> outings{{.started = "2026-05-25T09:00:00Z"},
                                          {.started = "2026-06-01T10:00:00Z", .held = true},
                                          {.started = "1970-01-01T00:00:00Z"},
                                          {.started = "", .held = true},
                                          {.started = "2026-05-01T10:00:00Z", .held = true}};
  EXPECT_THAT(choose_outings(outings, CopyScope::kToday, today),
              testing::ElementsAre(true, true, true, true, false));
  EXPECT_THAT(choose_outings(outings, CopyScope::kAll, today), testing::Each(true));
  EXPECT_THAT(choose_outings(outings, CopyScope::kNone, today), testing::Each(false));
}

TEST(PitFolder, ThoseThatWindowsRefusesAreRenamedWithoutLoss) {
  const Scratch scratch;
  scratch.put("CON/000001/manifest.json", R"({"format":1,"id":"0a"})");
  scratch.put("CON/000001.notes.json", "{}");
  scratch.put("CON/000002/manifest.json", R"({"format":1,"id":"0c"})");
  scratch.put("CON_/000001/manifest.json", R"({"format":1,"id":"0b"})");
  scratch.put("CON_/000001/events.jsonl", "");
  migrate_car_folders(scratch.path());
  EXPECT_FALSE(fs::exists(scratch.path() / "CON"));
  for (const auto& key : {OutingKey{"CON", 1, 10}, {"CON", 1, 11}, {"CON", 2, 12}})
    EXPECT_EQ(read_manifest(find_outing_folder(scratch.path(), key)).value().id, key.id);
  EXPECT_TRUE(fs::exists(find_outing_folder(scratch.path(), {"CON", 1, 10}) += ".notes.json"));
}

TEST(PitFolder, NoNameIsADeviceOnWindows) {
  for (const auto& [name, folder] : std::map<std::string, std::string>{{"nul.txt", "nul_.txt"},
                                                                       {"Aux .1", "Aux_ .1"},
                                                                       {"com1", "com1_"},
                                                                       {"LPT²", "LPT²_"},
                                                                       {"COM10", "COM10"},
                                                                       {"CONE", "CONE"}}) {
    EXPECT_EQ(portable_folder_name_for(name), folder);
  }
}

}  // namespace
}  // namespace pitlink::pit
