// Which layout a stored run is read with.
#include "common/outing/manifest.h"
#include "pit/live/store/layout_exchange.h"
#include "pit/outings/analysis/workbench.h"
#include "pit/outings/layouts/layout_files.h"
#include "pit/outings/layouts/layout_handover.h"
#include "pit/outings/open/library.h"
#include "support/eventually.h"
#include "support/made_bus.h"

namespace pitlink::pit {
namespace {

class OutingLayoutTest : public testing::Test {
 protected:
  void TearDown() override { fs::remove_all(usual_layout_file().parent_path()); }

  /// A.X is its byte times `factor`.
  Layout scaled_by(int factor) {
    const auto name = fmt::format("{}/car.dbc", factor);
    const auto dbc = fmt::format("BO_ 1 A: 1 E\n SG_ X : 0|8@1+ ({},0) [0|0] \"V\" E\n", factor);
    Layout layout{.dbc_files = {{"", scratch_.put(name, dbc)}}, .tiles = {{"A.X"}}};
    layout.read_dbc_files();
    return layout;
  }

  fs::path make_outing(const std::string& name) {
    scratch_.put(name + "/manifest.json", to_text({.id = 1, .car_name = "T"}));
    return scratch_.put(name + "/can-0001.log", "(1.000000) can0 001#01\n").parent_path();
  }

  static void record(const fs::path& file, const Layout& layout) {
    store_layout(file, *KeptLayout{layout}.stored(), Writing::kByRename);
  }

  static double value_in(const OutingData& data, const std::string& channel = "A.X") {
    EXPECT_TRUE(eventually([&] { return !data.reading(); }));
    return data.look().telemetry.trace(channel).latest(2s).value_or(Trace::Sample{}).value;
  }

  /// As a pit that has just been started finds it.
  static double value_at(const fs::path& folder, Layout given = {}) {
    return value_in(*Library({}, std::move(given)).open(folder)->data());
  }

  static std::string account_of(const fs::path& folder) {
    std::string text;
    Library library({}, {});
    for (const auto& remark : library.open(folder)->layout().account()) text += remark.text + "\n";
    return text;
  }

  Scratch scratch_;
  fs::path folder_ = make_outing("000001");
};

TEST_F(OutingLayoutTest, TheNewestWholeOneCountsWhoeverWroteIt) {
  write_layout(usual_layout_file(), scaled_by(9));
  record(folder_ / "layout-0001.json", scaled_by(1));
  record(folder_ / "live-layout-0002.json", scaled_by(2));
  EXPECT_EQ(value_at(folder_), 2);
  EXPECT_EQ(value_at(folder_, scaled_by(5)), 5);
  scratch_.put(folder_ / "layout-0003.json", "{");
  EXPECT_EQ(value_at(folder_), 2);
  EXPECT_THAT(account_of(folder_), testing::HasSubstr("layout-0003.json is left out"));
  EXPECT_FALSE(fs::exists(folder_ / kPinnedLayoutName));
}

TEST_F(OutingLayoutTest, TodaysIsPinnedOnceAndGivesWayToARecordedOne) {
  EXPECT_EQ(account_of(folder_), "");
  write_layout(usual_layout_file(), scaled_by(2));
  EXPECT_EQ(value_at(folder_, scaled_by(5)), 5);
  write_layout(usual_layout_file(), scaled_by(3));
  EXPECT_EQ(value_at(folder_), 2);
  EXPECT_THAT(account_of(folder_), testing::HasSubstr("not recorded with the outing"));
  record(folder_ / "layout-0001.json", scaled_by(4));
  EXPECT_EQ(value_at(folder_), 4);
}

TEST_F(OutingLayoutTest, AnEditAppliesToItAloneAndLeavesTheOtherPartsToLaterRecordedOnes) {
  write_layout(usual_layout_file(), scaled_by(9));
  record(folder_ / "layout-0001.json", scaled_by(1));
  const auto line = StartLine::parse("48,11,48.0001,11");
  Library library({}, {});
  const auto outing = library.open(folder_);
  EXPECT_EQ(library.open(folder_ / ""), outing);
  outing->layout().change([&](Layout& layout) { layout.line = line; });
  record(folder_ / "layout-0002.json", scaled_by(2));
  library.saver().wait();
  library.tend();
  EXPECT_EQ(value_in(*outing->data()), 2);
  EXPECT_EQ(Library({}, {}).open(folder_)->layout().setup().layout.line, line);
  EXPECT_FALSE(read_layout(usual_layout_file()).line);
  outing->layout().undo_lines();
  library.saver().wait();
  EXPECT_FALSE(fs::exists(folder_ / kReviewLayoutName));
}

TEST_F(OutingLayoutTest, ACorrectionCanBeTakenBackAndAnUnreadableOneIsRefused) {
  record(folder_ / "layout-0001.json", scaled_by(1));
  Library({}, {}).correct_dbc_files({folder_}, scaled_by(7).dbc_files);
  fs::remove_all(scratch_.path() / "7");
  const auto correct_with_nothing = [&] {
    Library({}, {}).correct_dbc_files({folder_}, {{"", "gone.dbc"}});
  };
  EXPECT_THAT(correct_with_nothing, throws_with("gone.dbc"));
  EXPECT_EQ(value_at(folder_), 7);
  Library({}, {}).open(folder_)->layout().restore();
  EXPECT_EQ(value_at(folder_), 1);
}

TEST_F(OutingLayoutTest, ComparedOutingsAreEachDecodedWithTheirOwn) {
  const auto other = make_outing("000002");
  auto own = scaled_by(2);
  own.math = {MathDefinition::parse("Twice=2*A.X")};
  own.tiles.push_back({"Twice"});
  record(folder_ / "layout-0001.json", own);
  record(other / "layout-0001.json", scaled_by(3));
  Library library({}, {});
  Workbench bench(library);
  bench.open(library.open(folder_), std::nullopt);
  bench.compare_with(Workbench::Rival{.input = other});
  EXPECT_EQ(value_in(*bench.data()), 2);
  EXPECT_EQ(value_in(*bench.other_data()), 3);
  EXPECT_EQ(value_in(*bench.other_data(), "Twice"), 6);
}

TEST_F(OutingLayoutTest, APlotDoesNotMakeACopyOfAnotherCarsLayoutThisCarsOwn) {
  write_layout(usual_layout_file(), scaled_by(2));
  claim_usual_layout("First");
  record(folder_ / "layout-0001.json", scaled_by(1));
  {
    Library library({}, {});
    library.open(folder_)->layout().change([](Layout& layout) { layout.charts.x = "A.X"; });
  }
  Library library({}, {});
  EXPECT_EQ(library.layouts().of("T")->setup().layout.charts.x, "A.X");
  EXPECT_FALSE(layout_offer_for(library.layouts(), "T").insists);
  EXPECT_TRUE(layout_offer_for(library.layouts(), "First").insists);
}

TEST_F(OutingLayoutTest, TheLayoutOfTheCarThatAnswersFirstIsNotGivenToTheOther) {
  Library library({}, {});
  take_layout_from_car(library.layouts(), "Second", *KeptLayout{scaled_by(2)}.stored());
  library.saver().wait();
  library.layouts().choose_car("First");
  EXPECT_FALSE(layout_offer_for(library.layouts(), "First").insists);
}

TEST_F(OutingLayoutTest, AScriptInsistsOnlyOnALayoutWithDbcFiles) {
  const auto insists_on = [](Layout given) {
    Library library({LayoutStore::Saved::kIgnored, {}, std::move(given)}, {});
    return layout_offer_for(library.layouts(), "T").insists;
  };
  EXPECT_FALSE(insists_on({.math = {{"A", "", "1"}}}));
  EXPECT_TRUE(insists_on(scaled_by(2)));
}

TEST_F(OutingLayoutTest, TheOptionsOfALogsReviewAreNotSavedWithAPlot) {
  Library library({}, scaled_by(5));
  library.open(folder_ / "can-0001.log")->layout().change([](Layout& layout) {
    layout.charts.x = "A.X";
  });
  library.saver().wait();
  EXPECT_EQ(read_layout(usual_layout_file()), (Layout{.charts = {.x = "A.X"}}));
}

TEST(LayoutExchange, AMakeshiftGivesWayToWhatALateStickHas) {
  for (const bool insists : {false, true}) {
    FakeChannel channel;
    LayoutExchange exchange(channel);
    const auto own = KeptLayout{{.math = {{"A", "", "1"}}}}.stored();
    exchange.start_session("T");
    exchange.set({"T", own, insists});
    for (const auto& notice : {LayoutNotice{}, LayoutNotice{own->id, 1}, LayoutNotice{77, 2}}) {
      FakeChannel car;
      notice.send(car);
      exchange.receive(Id::kLayoutNotice, car.sent.at(0).second, Time(1h));
    }
    EXPECT_EQ(channel.sent.at(1).first, insists ? Id::kLayoutNotice : Id::kLayoutRequest);
  }
}

TEST(LayoutExchange, AnOutingGetsALayoutOnlyOnceItsCarHoldsIt) {
  FakeChannel channel;
  LayoutExchange exchange(channel);
  const auto first = KeptLayout{{.math = {{"A", "", "1"}}}}.stored();
  const auto second = KeptLayout{{.math = {{"A", "", "2"}}}}.stored();
  const auto car_says = [&](const LayoutNotice& notice) {
    FakeChannel car;
    notice.send(car);
    exchange.receive(Id::kLayoutNotice, car.sent.at(0).second, {});
  };
  exchange.set({"Other", first, true});
  exchange.start_session("T");
  car_says({});
  EXPECT_THAT(channel.sent, testing::IsEmpty());
  exchange.set({"T", first, true});
  exchange.tend({});
  EXPECT_EQ(LayoutNotice::read(channel.sent.at(0).second), LayoutNotice{first->id});
  EXPECT_FALSE(exchange.agreed().layout);
  car_says({first->id, 1});
  EXPECT_EQ(exchange.agreed(), (NumberedLayout{1, first}));
  exchange.set({"T", second, true});
  exchange.tend({});
  EXPECT_FALSE(exchange.agreed().layout);
}

}  // namespace

}  // namespace pitlink::pit
