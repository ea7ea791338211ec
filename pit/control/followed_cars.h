// The one or two cars that the pit follows. The chosen one has the microphone, the speaker, the
// audience and the settings. The other is heard, recorded and copied, and sends a small picture.
// For one thread.
#pragma once

#include "pit/control/pit.h"
#include "pit/control/speak_control.h"

namespace pitlink::pit {

class FollowedCars {
 public:
  struct Outputs {
    /// On the decoders' threads. Must not block.
    std::function<void(const LivePicture&, bool chosen)> show;
    Speaker::Fill mix_into_speaker;
  };
  struct Wishes {
    Settings settings;
    RadioDevices devices;
  };

  FollowedCars(const Options& options, const Settings& settings, SpeakControl& speak,
               Outputs outputs);
  ~FollowedCars();

  /// Each leaves the cars that it replaces. False when there is no key for the car.
  bool follow(const Options& options, const Address& car, const DataSetup& data);
  bool follow_second(const Options& options, const Address& car, const DataSetup& data);
  /// Dials one of the two again, with the key that it has now. False when it is neither.
  bool renew(const Options& options, const Address& car, const DataSetup& data);
  /// A call that is under way ends, so that nothing meant for one driver reaches the other.
  void exchange();
  void set(Wishes wishes);

  /// Null while there is none.
  [[nodiscard]] Pit* chosen() const { return chosen_ ? &*chosen_->pit : nullptr; }
  [[nodiscard]] Pit* other() const { return other_ ? &*other_->pit : nullptr; }
  [[nodiscard]] std::optional<Address> address(bool of_chosen) const;
  [[nodiscard]] Audience& audience() { return audience_; }

 private:
  struct Followed {
    Address address;
    std::atomic<bool> chosen = false;
    std::optional<Pit> pit;
  };

  [[nodiscard]] std::unique_ptr<Followed> dial(Options options, const Address& car,
                                               const DataSetup& data, bool chosen);
  /// Other threads let go of all cars but `kept`, so that those can be destroyed or exchanged.
  void withdraw(Pit* kept);
  void mix(Block& block);
  void apply();

  SpeakControl& speak_;
  Outputs outputs_;
  Wishes wishes_;
  Audience audience_;
  Guarded<Pit*> overheard_;
  std::unique_ptr<Followed> other_;
  std::unique_ptr<Followed> chosen_;
  std::optional<Speaker> review_speaker_;  ///< While there is no car, whose speaker review shares.
};

}  // namespace pitlink::pit
