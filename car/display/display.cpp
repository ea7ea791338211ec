#include "car/display/display.h"

#include "car/display/framebuffer.h"

namespace pitlink::car {

Display::Display(DisplayConfig config) : config_(std::move(config)) {
  if (!config_.device.empty())
    thread_ = start_worker("display", std::bind_front(&Display::run, this), &health_);
}

void Display::push(const CameraFrame& frame) {
  if (shows(frame.camera)) newest_.push(frame.picture);
}

void Display::run(const std::stop_token& stop) {
  // A mirror that froze would tell the driver that nobody is there.
  constexpr Duration kBlankAfter = 500ms;
  Framebuffer screen(config_.device);
  Uprighter mirror({.mirror = config_.mirror});
  health_.set(Health::State::kOk, screen.description());
  while (!stop.stop_requested()) {
    const auto picture = newest_.pop(stop, kBlankAfter);
    if (picture) {
      screen.show(mirror.upright(*picture));
    } else {
      screen.blank();
    }
  }
  screen.blank();
}

}  // namespace pitlink::car
