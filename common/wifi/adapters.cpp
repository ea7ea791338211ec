#include "common/wifi/adapters.h"

#include <fstream>

#include "common/sys/error.h"
#include "common/sys/file.h"

namespace pitlink {

std::vector<Adapter> list_adapters() {
  std::vector<Adapter> adapters;
  for (const auto& interface : list_interfaces()) {
    if (!interface.wireless) continue;
    const auto folder = fs::path("/sys/class/net") / interface.name;
    Adapter adapter{.interface = interface};
    std::ifstream(folder / "phy80211/macaddress") >> adapter.hardware_address;
    // Some drivers leave the radio's own address empty.
    if (adapter.hardware_address == "00:00:00:00:00:00")
      std::ifstream(folder / "address") >> adapter.hardware_address;
    std::error_code ignored;
    adapter.usb = fs::read_symlink(folder / "device/subsystem", ignored).filename() == "usb";
    adapters.push_back(adapter);
  }
  std::ranges::stable_sort(adapters, {}, &Adapter::hardware_address);
  return adapters;
}

Adapter choose_adapter(const std::vector<Adapter>& adapters, const std::string& wanted) {
  for (const auto& adapter : adapters) {
    if (adapter.interface.name == wanted || adapter.hardware_address == wanted) return adapter;
  }
  const auto on_usb = std::ranges::find_if(adapters, &Adapter::usb);
  if (wanted == "usb" && on_usb != adapters.end()) return *on_usb;
  fail("there is no Wi-Fi interface {} (plug it in; `pitlink-car devices` lists them)",
       wanted == "usb" ? "on USB" : wanted);
}

std::string describe_adapters() {
  std::string lines;
  for (const auto& adapter : list_adapters()) {
    lines += fmt::format("  {}  {}, now {}\n", adapter.hardware_address,
                         adapter.usb ? "on USB" : "built in", adapter.interface.name);
  }
  return "Wi-Fi adapters (--wifi-interface):\n" + (lines.empty() ? "  none\n" : lines);
}

}  // namespace pitlink
