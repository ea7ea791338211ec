#include "pit/desktop/stay_awake.h"

#include <systemd/sd-bus.h>
#include <xcb/xcb.h>

#include <list>
#include <mutex>

#include "common/sys/file.h"
#include "common/sys/handle.h"
#include "common/sys/machine.h"

namespace pitlink::pit {
namespace {

using BusReply = Handle<sd_bus_message, sd_bus_message_unref>;

constexpr const char* kApplication = "pitlink-pit";
constexpr Duration kBusPatience = 1s;
// A service that starts late, or starts again, is asked at the next look.
constexpr Duration kLookInterval = 5s;

/// Each has a method "Inhibit". No one of them is heeded by every desktop.
struct AwakeService {
  enum class Kind : std::uint8_t { kGnome, kScreenSaver, kPowerManagement, kLogind };

  Kind kind{};
  const char* name = nullptr;
  const char* path = nullptr;
  const char* interface = nullptr;
  const char* release = nullptr;  ///< The method that takes the cookie back.
};

constexpr std::array<AwakeService, 4> kAwakeServices{{
    {AwakeService::Kind::kGnome, "org.gnome.SessionManager", "/org/gnome/SessionManager",
     "org.gnome.SessionManager", "Uninhibit"},
    {AwakeService::Kind::kScreenSaver, "org.freedesktop.ScreenSaver",
     "/org/freedesktop/ScreenSaver", "org.freedesktop.ScreenSaver", "UnInhibit"},
    {AwakeService::Kind::kPowerManagement, "org.freedesktop.PowerManagement",
     "/org/freedesktop/PowerManagement/Inhibit", "org.freedesktop.PowerManagement.Inhibit",
     "UnInhibit"},
    {AwakeService::Kind::kLogind, "org.freedesktop.login1", "/org/freedesktop/login1",
     "org.freedesktop.login1.Manager"},
}};

/// One service's promise. It lasts as long as this does, and ends by itself if the pit is killed.
class Inhibition {
 public:
  Inhibition(const AwakeService& service, bool screen, const char* reason)
      : service_(service), screen_(screen), reason_(reason) {}
  Inhibition(const Inhibition&) = delete;
  Inhibition& operator=(const Inhibition&) = delete;
  ~Inhibition() {
    if (cookie_) (void)call(service_.release, "u", *cookie_);
  }

  /// Asks, unless the program that now provides the service has been asked.
  void renew() {
    if (!connect()) return;
    const auto provider = find_provider();
    if (provider.empty() || provider == asked_) return;
    asked_ = provider;
    cookie_.reset();
    const auto reply = ask();
    if (!reply) return;
    if (std::uint32_t cookie = 0; service_.release != nullptr) {
      if (sd_bus_message_read(reply.get(), "u", &cookie) > 0) cookie_ = cookie;
    } else if (int lock = -1; sd_bus_message_read(reply.get(), "h", &lock) > 0) {
      lock_ = Descriptor(fcntl(lock, F_DUPFD_CLOEXEC, 3));
    }
  }

 private:
  [[nodiscard]] bool connect() {
    if (!bus_ || sd_bus_is_open(bus_.get()) <= 0) {
      sd_bus* bus = nullptr;
      const bool system = service_.kind == AwakeService::Kind::kLogind;
      if ((system ? sd_bus_open_system(&bus) : sd_bus_open_user(&bus)) < 0) return false;
      bus_.reset(bus);
      sd_bus_set_method_call_timeout(bus, kBusPatience.count());
      asked_.clear();
      cookie_.reset();
    }
    // A call would wait for a minute and more on a bus that does not finish its greeting.
    do {
      while (sd_bus_process(bus_.get(), nullptr) > 0) {
      }
      if (sd_bus_is_ready(bus_.get()) > 0) return true;
    } while (sd_bus_wait(bus_.get(), kBusPatience.count()) > 0);
    return false;
  }

  /// Empty while none runs. Calling the service itself would start one from another desktop.
  [[nodiscard]] std::string find_provider() const {
    sd_bus_message* message = nullptr;
    sd_bus_call_method(bus_.get(), "org.freedesktop.DBus", "/org/freedesktop/DBus",
                       "org.freedesktop.DBus", "GetNameOwner", nullptr, &message, "s",
                       service_.name);
    const BusReply reply(message);
    const char* owner = nullptr;
    return reply && sd_bus_message_read(message, "s", &owner) > 0 ? owner : "";
  }

  [[nodiscard]] BusReply ask() const {
    constexpr std::uint32_t kNoWindow = 0;
    constexpr std::uint32_t kGnomeSuspend = 4;
    constexpr std::uint32_t kGnomeIdle = 8;
    switch (service_.kind) {
      case AwakeService::Kind::kGnome:
        return call("Inhibit", "susu", kApplication, kNoWindow, reason_,
                    screen_ ? kGnomeSuspend | kGnomeIdle : kGnomeSuspend);
      case AwakeService::Kind::kLogind:
        return call("Inhibit", "ssss", screen_ ? "idle:sleep" : "sleep", kApplication, reason_,
                    "block");
      default: return call("Inhibit", "ss", kApplication, reason_);
    }
  }

  /// Null when it failed.
  template <typename... Arguments>
  [[nodiscard]] BusReply call(const char* method, const char* types, Arguments... arguments) const {
    sd_bus_message* reply = nullptr;
    sd_bus_call_method(bus_.get(), service_.name, service_.path, service_.interface, method,
                       nullptr, &reply, types, arguments...);
    return BusReply(reply);
  }

  const AwakeService& service_;
  bool screen_;
  const char* reason_;
  Handle<sd_bus, sd_bus_close_unref> bus_;
  std::string asked_;
  std::optional<std::uint32_t> cookie_;
  Descriptor lock_;
};

/// With a bare window manager it is the X server that blanks the screen.
void reset_x_screen_saver() {
  if (environment("DISPLAY").empty()) return;
  // Each car has a thread here, and libXau keeps the name of its file in one static buffer.
  static std::mutex connecting;
  const std::scoped_lock lock(connecting);
  const Handle<xcb_connection_t, xcb_disconnect> display(xcb_connect(nullptr, nullptr));
  if (xcb_connection_has_error(display.get()) != 0) return;
  const Handle<xcb_generic_error_t, free> ignored(xcb_request_check(
      display.get(), xcb_force_screen_saver_checked(display.get(), XCB_SCREEN_SAVER_RESET)));
}

}  // namespace

StayAwake::StayAwake(Scope scope, std::string reason) : scope_(scope), reason_(std::move(reason)) {
  thread_ = start_worker("stay awake", std::bind_front(&StayAwake::run, this));
}

void StayAwake::want(bool awake) {
  if (wanted_.exchange(awake) != awake) changes_.push(awake);
}

void StayAwake::run(const std::stop_token& stop) {
  const bool screen = scope_ == Scope::kScreen;
  std::list<Inhibition> inhibitions;
  for (; !stop.stop_requested(); (void)changes_.pop(stop, kLookInterval)) {
    if (!wanted_) {
      inhibitions.clear();
      continue;
    }
    if (inhibitions.empty()) {
      for (const auto& service : kAwakeServices) {
        if (screen || service.kind != AwakeService::Kind::kScreenSaver)
          inhibitions.emplace_back(service, screen, reason_.c_str());
      }
    }
    for (auto& inhibition : inhibitions) {
      if (!stop.stop_requested()) inhibition.renew();
    }
    if (screen) reset_x_screen_saver();
  }
}

}  // namespace pitlink::pit
