#include "pit/outings/layouts/layout_store.h"
#include "support/made_bus.h"

namespace pitlink::pit {
namespace {

using testing::ElementsAre;

TEST(LayoutStore, ASectorLineDoesNotRestartTheComputedChannels) {
  const Scratch scratch;
  Saver saver;
  const auto file = scratch.path() / "layout.json";
  LayoutStore store(
      {.file = file, .given = {.dbc_files = {{"", scratch.put("a.dbc", MadeBus::kDbc)}}}}, saver);
  Gates gates{StartLine::parse("48,11,48.0001,11")};
  const auto catalogue_with = [&](const Gates& lines) {
    store.of()->change([&](Layout& layout) {
      layout.set_gates(lines);
      layout.math = {MathDefinition::parse("E = per_lap(integral(A.X))")};
    });
    return store.of()->setup().catalogue;
  };
  const auto first = catalogue_with(gates);
  gates.sectors = {StartLine::parse("48,11.001,48.0001,11.001")};
  EXPECT_EQ(catalogue_with(gates), first);
  gates.start = StartLine::parse("48,11.002,48.0001,11.002");
  EXPECT_NE(catalogue_with(gates), first);
}

TEST(LayoutStore, TakesUpWhatAnotherPitHasSavedAndOutlastsAHalfEditedFile) {
  const Scratch scratch;
  Saver saver;
  const auto file = scratch.path() / "layout.json";
  LayoutStore live({.file = file}, saver);
  LayoutStore review({.file = file}, saver);
  live.of()->change([](Layout& layout) { layout.tiles = {{.channel = "GPS.Speed", .high = 80}}; });
  saver.wait();
  review.take_up_saves_of_others();
  review.of()->change([](Layout& layout) { layout.charts.map = "GPS.Speed"; });
  saver.wait();
  EXPECT_EQ(read_layout(file).tiles, live.of()->setup().layout.tiles);

  scratch.put("layout.json", "{");
  live.take_up_saves_of_others();
  EXPECT_EQ(live.of()->setup().layout.tiles.size(), 1U);
  EXPECT_THAT(live.of()->problems(), testing::Contains(testing::HasSubstr("not a Pitlink layout")));
}

TEST(LayoutStore, KeepsTheTracksThatAnotherPitHasSaved) {
  const Scratch scratch;
  Saver saver;
  const auto file = scratch.path() / "layout.json";
  LayoutStore live({.file = file}, saver);
  LayoutStore review({.file = file}, saver);
  const Gates airfield{StartLine::parse("48,11,48.0001,11")};
  const Gates car_park{StartLine::parse("49,12,49.0001,12")};
  const auto saved_names = [&] {
    saver.wait();
    std::vector<std::string> names;
    for (const auto& track : read_tracks(usual_tracks_file())) names.push_back(track.name);
    return names;
  };

  live.save_track({.name = "Airfield", .gates = airfield});
  saver.wait();
  review.save_track({.name = "Car park", .gates = car_park});
  EXPECT_THAT(saved_names(), ElementsAre("Car park", "Airfield"));
  live.forget_track(airfield);
  EXPECT_THAT(saved_names(), ElementsAre("Car park"));
  review.forget_track(car_park);
  EXPECT_THAT(saved_names(), testing::IsEmpty());
}

TEST(LayoutStore, RefusesWhatCannotWorkAndUndoesALine) {
  const Scratch scratch;
  Saver saver;
  const auto file = scratch.path() / "layout.json";
  LayoutStore store(
      {.file = file, .given = {.dbc_files = {{"", scratch.put("a.dbc", MadeBus::kDbc)}}}}, saver);
  const Gates first{StartLine::parse("48,11,48.0001,11"), StartLine::parse("48,11.1,48.0001,11.1")};
  store.of()->change([&](Layout& layout) {
    layout.set_gates(first);
    layout.math = {MathDefinition::parse("P [kW] = A.X*A.Y")};
    layout.tiles = {{.channel = "P", .high = 80, .label = "Power", .wait = 1s, .when = "B.Z > 1"}};
    layout.charts = {.plots = {{"P", "A.X"}}, .x = "A.X"};
  });
  const auto good = store.of()->setup().layout;
  const auto adding = [&](const Layout& more) {
    return [&store, more] { store.of()->change([&](Layout& layout) { layout.merge(more); }); };
  };
  EXPECT_THAT(adding({.tiles = {{"A.X", false, 0}}}), throws_with("never below"));
  EXPECT_THAT(adding({.math = {{"Q", "", "A.X+"}}}), throws_with("character 5"));
  adding({.line = StartLine::parse("50,11,50.0001,11")})();
  EXPECT_FALSE(store.of()->setup().layout.finish);
  store.of()->undo_lines();
  saver.wait();
  EXPECT_EQ(read_layout(file), good);
}

}  // namespace

}  // namespace pitlink::pit
