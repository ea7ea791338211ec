// What the window remembers between runs, in ~/.config/pitlink/pit.ini.
#pragma once

#include <QByteArray>

#include "common/audio/radio_devices.h"
#include "common/net/address.h"
#include "proto/settings.h"

namespace pitlink::pit {

struct Memory {
  std::optional<Address> car;
  std::optional<Address> second_car;
  Settings settings;
  RadioDevices devices;
  int volume_percent = 100;
  bool duplex = false;
  bool overlay = false;
  QByteArray geometry;
};

/// A value that is missing or out of range gives way to the usual one, with a line in the log.
[[nodiscard]] Memory recall();
/// Keys that this version does not know are kept.
void remember(const Memory& memory);

}  // namespace pitlink::pit
