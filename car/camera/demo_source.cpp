#include <utility>

#include "car/camera/demo_scene.h"
#include "car/camera/source.h"
#include "common/sys/clock.h"

namespace pitlink::car {
namespace {

class DemoSource : public Source {
 public:
  explicit DemoSource(const ModeChoice& choose) {
    std::vector<CameraMode> modes{
        {{320, 180}, 60}, {{640, 360}, 60}, {{1280, 720}, 60}, {{1920, 1080}, 30}};
    set_info({"demo", choose(modes), modes});
  }

  std::optional<Picture> next(const std::stop_token& stop) override {
    const auto period = from_seconds(1 / info().mode.fps);
    for (; due_ + period < now(); due_ += period) ++dropped_;
    if (!sleep_until(due_, stop)) return std::nullopt;
    const auto captured = std::exchange(due_, due_ + period);
    if (!wanted(captured)) return Picture{.captured = captured};
    auto picture = pool_.take(info().mode.size);
    picture.captured = captured;
    draw_demo_scene(picture, picture.captured.time_since_epoch(), std::chrono::system_clock::now());
    return picture;
  }

  int take_dropped() override { return std::exchange(dropped_, 0); }

 private:
  PicturePool pool_;
  Time due_ = now();
  int dropped_ = 0;
};

}  // namespace

std::unique_ptr<Source> open_demo(const ModeChoice& choose) {
  return std::make_unique<DemoSource>(choose);
}

}  // namespace pitlink::car
