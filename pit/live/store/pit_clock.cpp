#include "pit/live/store/pit_clock.h"

#include <sys/timex.h>

#include "common/sys/file.h"
#include "common/sys/guarded.h"

namespace pitlink::pit {
namespace {

struct Correction {
  Duration ahead_of_system{};
  OutingDate::Source source{};
  Duration boot_at{};  ///< By the system's clock, which moves it when it is set.
};

Guarded<std::optional<Correction>>& correction() {
  static Guarded<std::optional<Correction>> known;
  return known;
}

Duration system_time() {
  return std::chrono::floor<Duration>(std::chrono::system_clock::now()).time_since_epoch();
}

Duration time_of_boot() {
  timespec since{};
  clock_gettime(CLOCK_BOOTTIME, &since);
  return system_time() - since.tv_sec * 1s - since.tv_nsec / 1000 * 1us;
}

bool is_set_by_network() {
  timex state{};
  const int result = adjtimex(&state);
  return result >= 0 && result != TIME_ERROR;
}

/// Such as a Raspberry Pi. A laptop has a clock with a battery.
bool is_board() {
  std::error_code ignored;
  return fs::exists("/sys/firmware/devicetree/base/model", ignored);
}

}  // namespace

void learn_present_date(std::chrono::sys_time<Duration> date, OutingDate::Source source) {
  correction().set(Correction{date.time_since_epoch() - system_time(), source, time_of_boot()});
}

Command date_for_car(Duration outing_time) {
  using enum OutingDate::Source;
  auto date = system_time();
  auto source = is_set_by_network() ? kPit : kCar;
  if (const auto known = correction().get()) {
    const auto ahead = known->ahead_of_system - (time_of_boot() - known->boot_at);
    const bool corrects = std::chrono::abs(ahead) > kClocksAgreeWithin;
    // What another outing's GPS said is, for this one, the pit's word.
    if (known->source == kBrowser || source == kCar) {
      source = corrects && known->source == kBrowser ? kBrowser : kPit;
      if (corrects) date += ahead;
    }
  }
  if (source == kCar && is_board())
    return {.action = Command::Action::kDate, .at = -1, .value = -1};
  return Command{.action = Command::Action::kDate,
                 .at = whole_ms(date - outing_time),
                 .value = static_cast<int>(source)};
}

}  // namespace pitlink::pit
