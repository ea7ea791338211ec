#include "car/radio/talk_button.h"

#include <linux/input.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <array>
#include <set>

#include "common/sys/error.h"
#include "proto/plain_text.h"

namespace pitlink::car {
namespace {

using KeyBits = std::array<std::uint8_t, KEY_CNT / 8>;

bool has(const KeyBits& keys, int code) {
  return code == 0 ? keys != KeyBits{} : (keys.at(code / 8) >> (code % 8) & 1) != 0;
}

KeyBits keys_of(const Descriptor& device) {
  KeyBits keys{};
  ioctl(device.get(), EVIOCGBIT(EV_KEY, sizeof keys), keys.data());
  return keys;
}

Descriptor open_input(const fs::path& node) {
  return Descriptor(open(node.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC));
}

}  // namespace

TalkButton::TalkButton(fs::path device, int code) : device_(std::move(device)), code_(code) {
  if (device_.empty()) return;
  health_.set(Health::State::kStarting);
  thread_ = start_worker("button", std::bind_front(&TalkButton::run, this), &health_);
}

void TalkButton::run(const std::stop_token& stop) {
  const auto device = open_input(device_);
  if (!device) {
    const int error = errno;
    fail("cannot open {}: {} ({})", device_.string(), reason(error),
         error == EACCES ? "add the user to the \"input\" group"
                         : "`pitlink-car devices` lists the buttons");
  }
  if (!has(keys_of(device), code_))
    fail("{} has no such key (`pitlink-car devices` lists the buttons)", device_.string());
  health_.set(Health::State::kOk, device_.string());
  while (!stop.stop_requested()) {
    // The keys' state is asked for, not followed: that is right after dropped events too.
    std::array<input_event, 16> events{};
    while (read(device.get(), events.data(), sizeof events) > 0) {
    }
    KeyBits pressed{};
    const bool there = ioctl(device.get(), EVIOCGKEY(sizeof pressed), pressed.data()) >= 0;
    down_ = has(pressed, code_);
    if (!there) fail("{} has gone (is it still plugged in?)", device_.string());
    pollfd ready{device.get(), POLLIN, 0};
    poll(&ready, 1, 200);
  }
}

std::string list_buttons() {
  std::set<fs::path> nodes;
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator("/dev/input", ignored))
    nodes.insert(entry.path());
  // A name that stays the same from boot to boot is shown in place of the number.
  for (const char* folder : {"/dev/input/by-id", "/dev/input/by-path"}) {
    for (const auto& entry : fs::directory_iterator(folder, ignored)) {
      if (nodes.erase(fs::weakly_canonical(entry.path(), ignored)) > 0) nodes.insert(entry.path());
    }
  }
  std::string lines;
  for (const auto& node : nodes) {
    const auto device = open_input(node);
    std::array<char, 128> name{};
    if (!device || !has(keys_of(device), 0) ||
        ioctl(device.get(), EVIOCGNAME(name.size() - 1), name.data()) < 0)
      continue;
    lines += fmt::format("  {}  {}\n", node.string(), plain_text(name.data(), name.size()));
  }
  return lines;
}

}  // namespace pitlink::car
