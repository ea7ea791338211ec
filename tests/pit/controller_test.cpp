// The controller, with two cars that never answer and a clock of the test's own.
#include <future>

#include "pit/control/controller.h"
#include "support/eventually.h"
#include "support/scratch.h"

namespace pitlink::pit {
namespace {

class ControllerTest : public testing::Test {
 protected:
  void TearDown() override {
    controller_.reset();
    fs::remove(usual_preferences_file());
  }

  static Options options() {
    return {.car = Address{"127.0.0.1", 1},
            .second_car = Address{"127.0.0.1", 2},
            .insecure = true,
            .radio = {"none", "none"},
            .record = ""};
  }

  [[nodiscard]] bool radio_is_keyed() const { return controller_->state().chosen->radio.speaking; }

  const Talker page_{"1/1", "Ana"};
  const std::vector<float> speech_ = std::vector<float>(480);
  std::atomic<Time> time_{now()};
  std::optional<Controller> controller_{std::in_place, options(), Controller::Outputs{},
                                        [this] { return time_.load(); }};
};

TEST_F(ControllerTest, APageThatFallsSilentLetsGoOfSpeak) {
  ASSERT_TRUE(controller_->speak_from_afar(page_, speech_));
  time_ = time_.load() + SpeakFloor::kLongestSilence;
  controller_->speak_here(true);
  EXPECT_EQ(controller_->state().talker, page_);
  time_ = time_.load() + 1ms;
  EXPECT_TRUE(eventually([&] { return controller_->state().talker.value().is_here(); }));
  EXPECT_FALSE(controller_->speak_from_afar(page_, speech_));
}

TEST_F(ControllerTest, ExchangingTheCarsEndsACallForGood) {
  ASSERT_TRUE(controller_->speak_from_afar(page_, speech_));
  controller_->exchange_cars();
  const auto state = controller_->state();
  EXPECT_EQ(state.car, options().second_car);
  EXPECT_FALSE(state.talker || state.chosen->radio.speaking || state.other->radio.speaking);
  EXPECT_FALSE(controller_->speak_from_afar(page_, speech_));
}

TEST_F(ControllerTest, CommandsShowAtOnceAndSpeakWorksWhileTheDiskStalls) {
  std::promise<void> disk_answers;
  auto& saver = controller_->library().saver();
  saver.save("stall", [stall = disk_answers.get_future().share()] { stall.wait(); });
  controller_->change_settings([](Settings& settings) { settings.bitrate_kbit = 900; });
  EXPECT_EQ(controller_->state().settings.bitrate_kbit, 900);
  controller_->speak_here(true);
  EXPECT_TRUE(eventually([&] { return radio_is_keyed(); }));
  EXPECT_TRUE(saver.owes(usual_preferences_file()));
  disk_answers.set_value();
  saver.wait();
  EXPECT_EQ(PreferencesFile(usual_preferences_file()).read().settings.bitrate_kbit, 900);
}

TEST_F(ControllerTest, WrongSettingsChangeNothing) {
  const auto before = controller_->state().settings;
  EXPECT_THAT(
      [&] { controller_->change_settings([](Settings& settings) { settings.fps = 1000; }); },
      throws_with("fps"));
  EXPECT_EQ(controller_->state().settings, before);
}

}  // namespace

}  // namespace pitlink::pit
