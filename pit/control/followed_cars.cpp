#include "pit/control/followed_cars.h"

#include "common/sys/log.h"
#include "pit/control/pairing.h"

namespace pitlink::pit {
namespace {

/// Both cars may share one radio channel.
Settings for_the_other_car(Settings settings) {
  settings.bitrate_kbit = std::min(settings.bitrate_kbit, 400);
  settings.fps = std::min(settings.fps, 15.0);
  settings.size = {352, 288};
  settings.quantizer = settings.inset = 0;
  settings.camera = 1;
  settings.enhance = {};
  return settings;
}

}  // namespace

FollowedCars::FollowedCars(const Options& options, const Settings& settings, SpeakControl& speak,
                           Outputs outputs)
    : speak_(speak),
      outputs_(std::move(outputs)),
      wishes_{settings, {"none", "none"}},
      audience_(options.audience, settings) {}

FollowedCars::~FollowedCars() { withdraw(nullptr); }

void FollowedCars::withdraw(Pit* kept) {
  overheard_.set(nullptr);
  speak_.use(kept != nullptr ? &kept->radio() : nullptr, nullptr);
}

std::unique_ptr<FollowedCars::Followed> FollowedCars::dial(Options options, const Address& car,
                                                           const DataSetup& data, bool chosen) {
  std::optional<Key> key;
  try {
    if (!options.insecure) key = find_key(options, car);
  } catch (const std::runtime_error& error) {
    log_warning("{}", error.what());
  }
  if (!key && !options.insecure) return nullptr;
  auto followed = std::make_unique<Followed>();
  followed->address = car;
  followed->chosen = chosen;
  options.radio = {"none", "none"};
  const auto show = [this, &chosen = followed->chosen](const LivePicture& live) {
    if (outputs_.show) outputs_.show(live, chosen);
  };
  const auto mix_if_chosen = [this, &chosen = followed->chosen](Block& block) {
    if (chosen) mix(block);
  };
  followed->pit.emplace(options, car, key,
                        chosen ? wishes_.settings : for_the_other_car(wishes_.settings), data,
                        Pit::Outputs{show, mix_if_chosen, chosen ? &audience_ : nullptr});
  return followed;
}

void FollowedCars::mix(Block& block) {
  if (outputs_.mix_into_speaker) outputs_.mix_into_speaker(block);
  overheard_.with([&](Pit* other) {
    if (other != nullptr) other->radio().overhear(block);
  });
}

bool FollowedCars::follow(const Options& options, const Address& car, const DataSetup& data) {
  withdraw(nullptr);
  other_.reset();
  chosen_.reset();
  chosen_ = dial(options, car, data, true);
  apply();
  return chosen_ != nullptr;
}

bool FollowedCars::follow_second(const Options& options, const Address& car,
                                 const DataSetup& data) {
  if (!chosen_ || chosen_->address == car) return chosen_ || follow(options, car, data);
  withdraw(chosen());
  other_.reset();
  other_ = dial(options, car, data, false);
  apply();
  return other_ != nullptr;
}

bool FollowedCars::renew(const Options& options, const Address& car, const DataSetup& data) {
  if (address(true) != car && address(false) != car) return false;
  const bool is_chosen = address(true) == car;
  auto& followed = is_chosen ? chosen_ : other_;
  // A link that is up has the right key already.
  if (followed->pit->state().up()) return true;
  withdraw(is_chosen ? nullptr : chosen());
  followed.reset();
  followed = dial(options, car, data, is_chosen);
  if (!chosen_) other_.reset();
  apply();
  return true;
}

void FollowedCars::exchange() {
  if (!other_) return;
  withdraw(nullptr);
  // Its devices are closed before the other's open, which many sound cards need.
  chosen()->radio().use({"none", "none"});
  chosen()->play_to(nullptr);
  chosen_->chosen = false;
  std::swap(chosen_, other_);
  chosen_->chosen = true;
  chosen()->play_to(&audience_);
  apply();
}

void FollowedCars::set(Wishes wishes) {
  if (wishes.devices.speaker != wishes_.devices.speaker) review_speaker_.reset();
  wishes_ = std::move(wishes);
  apply();
}

void FollowedCars::apply() {
  if (!chosen_) {
    if (!review_speaker_ && outputs_.mix_into_speaker)
      review_speaker_.emplace(wishes_.devices.speaker, outputs_.mix_into_speaker);
    return;
  }
  review_speaker_.reset();
  chosen()->set(wishes_.settings);
  speak_.use(&chosen()->radio(), other_ ? &other()->radio() : nullptr);
  chosen()->radio().use(wishes_.devices);
  if (!other_) return;
  other()->set(for_the_other_car(wishes_.settings));
  overheard_.set(other());
}

std::optional<Address> FollowedCars::address(bool of_chosen) const {
  const auto& followed = of_chosen ? chosen_ : other_;
  return followed ? std::optional(followed->address) : std::nullopt;
}

}  // namespace pitlink::pit
