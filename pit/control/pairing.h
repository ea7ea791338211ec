// The keys of the cars that this user has paired with, and the pairing itself.
#pragma once

#include "common/sys/clock.h"
#include "pit/control/options.h"
#include "pit/live/net/key_trial.h"

namespace pitlink::pit {

struct ChosenCar {
  Address address;
  bool paired_anew = false;
  bool code_typed = false;
  bool as_second = false;
};

/// From --key; else the one saved for this address; else the one that a car on this machine uses.
[[nodiscard]] std::optional<Key> find_key(const Options& options, const Address& car);

/// Among all that have been saved.
[[nodiscard]] std::optional<Key> known_key(const std::string& wanted_fingerprint);

/// One attempt to get ready for a car. A new key is saved only once the car has proved to have it.
/// For one thread.
class Pairing {
 public:
  /// `code` is what was typed and `announced` the fingerprint in the car's announcement; either may
  /// be empty. Throws when there is no key to try.
  Pairing(const Options& options, Address car, const std::string& code,
          const std::string& announced);

  /// Call until it is true. Throws when the car refuses the key, or the key cannot be saved.
  [[nodiscard]] bool finish();

  [[nodiscard]] bool has_new_key() const { return new_key_.has_value(); }
  [[nodiscard]] std::string why_waiting() const { return trial_ ? trial_->result().detail : ""; }

 private:
  Address car_;
  bool typed_;
  std::optional<Key> new_key_;
  std::optional<KeyTrial> trial_;
  Time began_ = now();
};

}  // namespace pitlink::pit
