#include "pit/cli/box_jobs.h"

#include <unistd.h>

#include "common/sys/error.h"
#include "common/wifi/wifi_setup.h"
#include "pit/web/qr_code.h"
#include "pit/web/tokens.h"

namespace pitlink::pit {

int run_addresses(const Options& options) {
  Tokens tokens(Tokens::usual_folder());
  if (options.replace_watch_token) tokens.replace(Role::kWatcher);
  if (options.replace_engineer_token) tokens.replace(Role::kEngineer);
  const auto addresses = tokens.addresses(options.web.value_or(Address{"", kPagePort}));
  fmt::print("To watch:   {}\nTo control: {}\n", addresses.watch, addresses.engineer);
  if (isatty(STDOUT_FILENO) == 1)
    fmt::print("\nThe address to watch:\n{}", qr_code_for_terminal(addresses.watch));
  return 0;
}

int run_hotspot(const Options& options) {
  auto wifi = options.hotspot;
  try {
    wifi.password = parse_wifi_password(environment("PITLINK_WIFI_PASSWORD"));
  } catch (const std::runtime_error& error) {
    fail("PITLINK_WIFI_PASSWORD: {}", error.what());
  }
  keep_wifi_up(wifi);
  return 0;
}

}  // namespace pitlink::pit
