#include "pit/desktop/desktop_sound.h"

#include <pulse/pulseaudio.h>

#include "common/sys/clock.h"
#include "common/sys/handle.h"
#include "proto/plain_text.h"

namespace pitlink::pit {
namespace {

constexpr Duration kServerPatience = 500ms;

/// What ALSA's plugin opens this device of the server by.
std::string alsa_name_for(const std::string& name) {
  const bool plain = std::ranges::all_of(name, [](unsigned char letter) {
    return std::isalnum(letter) != 0 || letter == '.' || letter == '_' || letter == '-';
  });
  return plain ? "pulse:" + name : "pulse:DEVICE=\"" + name + "\"";
}

struct ServerListing {
  std::vector<SoundDevice> devices;
  int lists_ended = 0;

  template <typename Info>
  static void add(pa_context* /*context*/, const Info* info, int /*end*/, void* self) {
    constexpr bool kCaptures = std::is_same_v<Info, pa_source_info>;
    auto& listing = *static_cast<ServerListing*>(self);
    if (info == nullptr) {
      ++listing.lists_ended;
      return;
    }
    // A monitor is what a speaker plays, and no microphone.
    if constexpr (kCaptures) {
      if (info->monitor_of_sink != PA_INVALID_INDEX) return;
    }
    const char* description = info->description != nullptr ? info->description : info->name;
    listing.devices.push_back({.name = alsa_name_for(info->name),
                               .description = plain_text(description, 200),
                               .captures = kCaptures,
                               .plays = !kCaptures});
  }
};

std::vector<SoundDevice> list_server_devices() {
  ServerListing listing;
  const Handle<pa_mainloop, pa_mainloop_free> loop(pa_mainloop_new());
  if (!loop) return {};
  const Handle<pa_context, pa_context_unref> context(
      pa_context_new(pa_mainloop_get_api(loop.get()), "pitlink-pit"));
  if (!context || pa_context_connect(context.get(), nullptr, PA_CONTEXT_NOAUTOSPAWN, nullptr) < 0)
    return {};
  const auto run_until = [&, deadline = now() + kServerPatience](const auto& done) {
    constexpr int kTurnMicroseconds = 20'000;
    while (!done()) {
      if (now() > deadline || !PA_CONTEXT_IS_GOOD(pa_context_get_state(context.get())) ||
          pa_mainloop_prepare(loop.get(), kTurnMicroseconds) < 0 ||
          pa_mainloop_poll(loop.get()) < 0 || pa_mainloop_dispatch(loop.get()) < 0)
        return false;
    }
    return true;
  };
  if (run_until([&] { return pa_context_get_state(context.get()) == PA_CONTEXT_READY; })) {
    using Operation = Handle<pa_operation, pa_operation_unref>;
    const Operation speakers(
        pa_context_get_sink_info_list(context.get(), ServerListing::add<pa_sink_info>, &listing));
    const Operation microphones(pa_context_get_source_info_list(
        context.get(), ServerListing::add<pa_source_info>, &listing));
    (void)run_until([&] { return listing.lists_ended == 2; });
  }
  pa_context_disconnect(context.get());
  return listing.devices;
}

}  // namespace

std::vector<SoundDevice> list_desktop_sound_devices() {
  // A server holds the cards that it uses, so they cannot be opened beside it.
  if (!sound_server_device().empty()) {
    if (auto devices = list_server_devices(); !devices.empty()) return devices;
  }
  auto cards = list_sound_devices();
  for (auto& card : cards) card.description += " " + card.name.substr(card.name.rfind('=') + 1);
  return cards;
}

}  // namespace pitlink::pit
