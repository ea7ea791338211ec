#include "common/outing/manifest.h"
#include "common/telemetry/channels/channel_search.h"
#include "pit/desktop/workspace.h"
#include "pit/outings/analysis/chart_axis.h"
#include "pit/outings/analysis/chart_data.h"
#include "pit/outings/data/moments.h"
#include "support/made_bus.h"

namespace pitlink::pit {
namespace {

using testing::ElementsAre;

TEST(Charts, OneSampleShowsAtAnyZoomAndAfterForgetting) {
  Trace trace;
  for (int tick = 0; tick < 200'000; ++tick)
    trace.add({tick * 1ms, tick == 123'457 ? 9.0 : 1.0}, Arrival::kInOrder);
  trace.forget_before(777ms);
  const TimeRange whole{0s, 200s};
  auto shown = whole;
  for (int zoom = 0; zoom < 40; ++zoom) {
    const ChartAxis axis(shown, nullptr, 0s);
    const auto columns = columns_of(trace, axis.edges(900));
    const double share = axis.share_of(123'457ms);
    const auto peak = std::ranges::find(columns, Extent({1, 9})) - columns.begin();
    EXPECT_NEAR(static_cast<double>(peak), share * 900, 1.5) << zoom;
    shown = axis.zoomed(0.7, share, whole);
  }
  const auto spread = spread_within(trace, {100s, 199'999ms});
  EXPECT_EQ(std::tuple(spread.least, spread.most, spread.count, spread.sum),
            std::tuple(1, 9, 100'000, 100'008));
  const auto scatter = scatter_of(trace, trace, whole);
  EXPECT_EQ(scatter.counts.back(), 1U);
}

TEST(Labels, KeepThePartThatDiffers) {
  const std::vector<std::string> names{
      "WheelSpeed.WhlFl_W_Meas", "WheelSpeed.WhlFr_W_Meas",       "Engine.Speed",
      "Chassis.Speed",           "M.Module_Temperature_12_Value", "M.Module_Temperature_13_Value"};
  const auto labels = label_apart(names);
  EXPECT_EQ(labels[0].shortened(30), names[0]);
  EXPECT_EQ(labels[0].shortened(14), "WhlFl_W_Meas");
  EXPECT_EQ(labels[3].shortened(10), "Chassis.S…");
  for (std::size_t letters = 7; letters < 30; ++letters) {
    std::set<std::string> distinct;
    for (const auto& label : labels) distinct.insert(label.shortened(letters));
    EXPECT_EQ(distinct.size(), names.size()) << letters;
  }
}

TEST(Search, AnExactNameGoesFirstAndThenWhatIsOnTheBus) {
  MadeBus bus({"Max_Z_Raw=B.Z", "ZZ=A.X", "ZY=B.Z"});
  bus.send(0s, MadeBus::kB, {7});
  bus.send(1s, 0x123, {1});
  const auto traffic = bus.telemetry.traffic();
  std::vector<std::string> names;
  for (const auto* signal : search_channels(bus.catalogue(), "z", traffic))
    names.push_back(signal->name);
  EXPECT_THAT(names, ElementsAre("B.Z", "ZY", "ZZ", "Max_Z_Raw"));
  EXPECT_EQ(traffic.values.at("B.Z"), 7);
  EXPECT_EQ(std::pair(traffic.rows.at(1).frame.id, traffic.rows.at(1).message),
            std::pair(0x123U, std::string()));
}

TEST(Search, AClashOfTwoFilesNamesTheId) {
  const Scratch scratch;
  const Catalogue catalogue(
      {{"", scratch.put("a.dbc", MadeBus::kDbc)}, {"", scratch.put("b.dbc", MadeBus::kDbc)}});
  EXPECT_THAT(catalogue.problems(), testing::Contains(testing::HasSubstr("0x001 (A), 0x002 (B)")));
}

TEST(Notes, LieInTheOutingAndNeverPassToAnotherWithItsNumber) {
  const Scratch scratch;
  const auto folder = scratch.put("000001/manifest.json", to_text({.id = 1})).parent_path();
  const auto notes = change_notes(folder / "", [](OutingNotes& each) {
    each.driver = "Inês";
    each.text = "two\nlines";
    each.set_mark(5100ms, "kerb");
    each.set_mark(1s, "");
  });
  EXPECT_EQ(read_notes(folder), notes);
  EXPECT_EQ(std::distance(fs::directory_iterator(scratch.path()), {}), 1);
  const std::vector<Event> recorded{{Event::Kind::kMark, 5s},
                                    {Event::Kind::kAlarm, 7s, 1s, "Oil", "0"}};
  const std::vector<PastAlarm> found{{"Oil", "0", 7s, 1s}, {"Oil", "1", 30s}};
  std::vector<std::string> texts;
  for (const auto& moment : moments_of(recorded, notes, found))
    texts.push_back(moment_text(moment));
  EXPECT_THAT(texts, ElementsAre("Mark", "kerb", "Oil was 0, for 1.0 s", "Oil was 1"));

  scratch.put("000001/manifest.json", to_text({.id = 2}));
  EXPECT_EQ(read_notes(folder), OutingNotes{});
  change_notes(folder, [](OutingNotes& each) { each.driver = "Bo"; });
  EXPECT_THAT(read_text(folder / "notes.json.old", 999), testing::HasSubstr("kerb"));
}

TEST(Workspace, ComesBackAsItWasSavedAndADamagedOneIsPutAside) {
  const Scratch scratch;
  const Arrangement arrangement{{{"Picture", false}}, {{"row", {1, 2}}}};
  const Workspace workspace{
      .live = arrangement, .pages = {{"Cells", true, arrangement}}, .dark = true};
  write_workspace(scratch.path() / "w.json", workspace);
  EXPECT_EQ(read_workspace(scratch.path() / "w.json"), workspace);
  EXPECT_EQ(read_workspace(scratch.put("w.json", "{")), Workspace{});
  EXPECT_TRUE(fs::exists(scratch.path() / "w.json.unread"));
  (void)read_workspace(scratch.put("w.json", "["));
  EXPECT_EQ(read_text(scratch.path() / "w.json.unread", 10), "{");
}

}  // namespace
}  // namespace pitlink::pit
