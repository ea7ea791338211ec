// libFuzzer's entry. scripts/fuzz names the target in PITLINK_FUZZ.
#include <algorithm>

#include "common/sys/log.h"
#include "common/sys/machine.h"
#include "fuzz/targets.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace pitlink;
  static const auto run = [] {
    silence_log();
    const auto all = fuzz::targets();
    const auto found = std::ranges::find(all, environment("PITLINK_FUZZ"), &fuzz::Target::name);
    if (found == all.end()) throw std::invalid_argument("PITLINK_FUZZ names no target");
    return found->run;
  }();
  run({data, size});
  return 0;
}
