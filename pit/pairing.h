// The keys of the cars that this user has paired with.
#pragma once

#include "pit/options.h"

namespace pitlink::pit {

/// From --key; else the one saved for this address; else the one that a car on this machine uses.
[[nodiscard]] std::optional<Key> find_key(const Options& options, const Address& car);

/// Among all that have been saved.
[[nodiscard]] std::optional<Key> known_key(const std::string& wanted_fingerprint);
void save_key(const Address& car, const Key& key);

}  // namespace pitlink::pit
