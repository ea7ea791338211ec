#include "car/camera/saved_controls.h"

#include "support/scratch.h"

namespace pitlink::car {
namespace {

constexpr const char* kStoredControls = R"({"controls": [
  {"camera": "front", "id": 1, "value": 10}, {"camera": "front", "id": 2, "value": 20},
  {"camera": "rear", "id": 1, "value": 30}, {"camera": "side", "id": 1, "value": 40}]})";

bool comes_true(const std::function<bool()>& condition) {
  for (const auto deadline = now() + 30s; !condition(); std::this_thread::sleep_for(10ms)) {
    if (now() > deadline) return false;
  }
  return true;
}

TEST(SavedControls, AStickThatMountsLateBringsItsValuesAndLosesNone) {
  const Scratch scratch;
  // Nothing can be written below a plain file, as nothing can below a bare mount point.
  const auto mount = scratch.put("stick", "");
  const auto file = mount / "camera-controls.json";
  {
    SavedControls saved(file);
    saved.keep("front", {{2, 99}});
    saved.keep("side", {});
    ASSERT_TRUE(comes_true([&] { return !saved.problem().empty(); }));

    const auto stick = fs::path(mount) += "-contents";
    replace_file(stick / file.filename(), as_bytes(kStoredControls));
    ASSERT_EQ(renameat2(AT_FDCWD, stick.c_str(), AT_FDCWD, mount.c_str(), RENAME_EXCHANGE), 0);
    ASSERT_TRUE(comes_true([&] { return saved.loads() > 0 && saved.problem().empty(); }));
  }
  const SavedControls next_run(file);
  EXPECT_EQ(next_run.recall("front"), (ControlValues{{1, 10}, {2, 99}}));
  EXPECT_EQ(next_run.recall("rear"), (ControlValues{{1, 30}}));
  EXPECT_EQ(next_run.recall("side"), ControlValues());
}

TEST(SavedControls, ABlankStickGetsTheValuesInUse) {
  const Scratch scratch;
  const auto file = scratch.put("camera-controls.json", kStoredControls);
  const SavedControls saved(file);
  fs::remove(file);
  ASSERT_TRUE(comes_true([&] { return fs::exists(file); }));
  EXPECT_EQ(SavedControls(file).recall("rear"), (ControlValues{{1, 30}}));
}

}  // namespace
}  // namespace pitlink::car
