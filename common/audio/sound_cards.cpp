#include "common/audio/sound_cards.h"

#include <alsa/asoundlib.h>

#include <algorithm>
#include <charconv>

#include "common/sys/clock.h"
#include "common/sys/error.h"
#include "common/sys/handle.h"
#include "common/sys/machine.h"
#include "proto/note_change.h"

namespace pitlink {
namespace {

struct Card {
  Handle<snd_ctl_t, snd_ctl_close> control;
  std::string id;
  std::string name;
  bool usb = false;
};

Card open_card(int number) {
  snd_ctl_t* control = nullptr;
  snd_ctl_card_info_t* made = nullptr;
  if (snd_ctl_open(&control, fmt::format("hw:{}", number).c_str(), 0) < 0) return {};
  Card card{Handle<snd_ctl_t, snd_ctl_close>(control)};
  snd_ctl_card_info_malloc(&made);
  const Handle<snd_ctl_card_info_t, snd_ctl_card_info_free> info(made);
  if (snd_ctl_card_info(control, made) < 0) return {};
  card.id = snd_ctl_card_info_get_id(made);
  card.name = snd_ctl_card_info_get_name(made);
  card.usb = std::string_view(snd_ctl_card_info_get_driver(made)) == "USB-Audio";
  return card;
}

bool has_stream(const Card& card, int device, snd_pcm_stream_t stream) {
  snd_pcm_info_t* made = nullptr;
  snd_pcm_info_malloc(&made);
  const Handle<snd_pcm_info_t, snd_pcm_info_free> info(made);
  snd_pcm_info_set_device(made, device);
  snd_pcm_info_set_stream(made, stream);
  return snd_ctl_pcm_info(card.control.get(), made) >= 0;
}

/// Whether a server has this socket, in the folder that `variable` names or else the usual one.
bool has_socket(const char* variable, const char* usual_folder, const char* name) {
  const fs::path runtime = environment("XDG_RUNTIME_DIR");
  fs::path folder = environment(variable);
  if (folder.empty() && !runtime.empty()) folder = runtime / usual_folder;
  std::error_code ignored;
  return !folder.empty() && fs::exists(folder / name, ignored);
}

/// PipeWire speaks this protocol too.
bool pulse_runs() {
  return !environment("PULSE_SERVER").empty() ||
         has_socket("PULSE_RUNTIME_PATH", "pulse", "native");
}

bool pipewire_runs() { return has_socket("PIPEWIRE_RUNTIME_DIR", "", "pipewire-0"); }

/// The plugin behind one of ALSA's names, such as "hw" or "pulse". Empty for an unknown name.
std::string plugin_of(const char* device) {
  snd_config_t* top = nullptr;
  if (snd_config_update_ref(&top) < 0) return "";
  const Handle<snd_config_t, snd_config_unref> configuration(top);
  snd_config_t* found = nullptr;
  if (snd_config_search_definition(top, "pcm", device, &found) < 0) return "";
  const Handle<snd_config_t, snd_config_delete> definition(found);
  snd_config_t* type = nullptr;
  const char* plugin = nullptr;
  if (snd_config_search(found, "type", &type) < 0 || snd_config_get_string(type, &plugin) < 0)
    return "";
  return plugin;
}

void say_nothing(const char* /*file*/, int /*line*/, const char* /*function*/, int /*error*/,
                 const char* /*format*/, ...) {}

std::string automatic_sound_device(Direction direction) {
  if (auto server = sound_server_device(); !server.empty()) return server;
  auto devices = list_sound_devices();
  std::erase_if(devices, [&](const auto& device) {
    return direction == Direction::kCapture ? !device.captures : !device.plays;
  });
  // A webcam only captures and HDMI only plays; a headset does both.
  const auto best = std::ranges::max_element(devices, {}, [](const auto& device) {
    return std::pair(device.captures && device.plays, device.usb);
  });
  return best == devices.end() ? "" : best->name;
}

}  // namespace

std::vector<SoundDevice> list_sound_devices() {
  std::vector<SoundDevice> devices;
  for (int number = -1; snd_card_next(&number) == 0 && number >= 0;) {
    const auto card = open_card(number);
    for (int device = -1; card.control &&
                          snd_ctl_pcm_next_device(card.control.get(), &device) == 0 &&
                          device >= 0;) {
      devices.push_back({fmt::format("plughw:CARD={},DEV={}", card.id, device), card.name,
                         has_stream(card, device, SND_PCM_STREAM_CAPTURE),
                         has_stream(card, device, SND_PCM_STREAM_PLAYBACK), card.usb});
    }
  }
  return devices;
}

std::string sound_server_device() {
  const bool pulse = pulse_runs();
  const bool pipewire = pipewire_runs();
  if (!pulse && !pipewire) return "";
  // Without the package pipewire-alsa, "default" is the first card, which the server holds.
  const auto usual = plugin_of("default");
  if ((pulse && usual == "pulse") || (pipewire && usual == "pipewire")) return "default";
  // First, because PipeWire may be running for video alone, beside PulseAudio.
  if (pulse && !plugin_of("pulse").empty()) return "pulse";
  if (pipewire && !plugin_of("pipewire").empty()) return "pipewire";
  return "default";
}

DeviceChoice::DeviceChoice(const std::string& name, Direction direction)
    : direction_(direction),
      automatic_(name == "auto"),
      device_(automatic_ ? automatic_sound_device(direction) : name) {
  if (device_.empty())
    fail("no {} found (plug one in)", direction == Direction::kCapture ? "microphone" : "speaker");
}

void DeviceChoice::check() {
  if (!automatic_ || now() - checked_at_ < 400ms) return;
  checked_at_ = now();
  // Listing the cards takes too long to do all the time. A new node gets its permissions late.
  std::error_code ignored;
  const auto changed = fs::last_write_time("/dev/snd", ignored);
  if (note_change(nodes_changed_, changed)) looks_left_ = 4;
  const bool server_runs = pulse_runs() || pipewire_runs();
  if (server_runs != server_ran_) looks_left_ = 4;
  server_ran_ = server_runs;
  if (looks_left_ == 0) return;
  --looks_left_;
  if (const auto best = automatic_sound_device(direction_); !best.empty() && best != device_)
    fail("changing over to {}", best);
}

std::string pin_to_card(const std::string& device) {
  if (!device.starts_with("hw:") && !device.starts_with("plughw:")) return device;
  const auto start = device.find(':') + 1;
  int number = -1;
  const char* rest =
      std::from_chars(device.c_str() + start, device.c_str() + device.size(), number).ptr;
  const auto card = number >= 0 ? open_card(number) : Card{};
  return card.control ? device.substr(0, start) + card.id + rest : device;
}

void silence_alsa() { snd_lib_error_set_handler(say_nothing); }

}  // namespace pitlink
