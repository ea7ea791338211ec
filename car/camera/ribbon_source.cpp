#include <cmath>
#include <map>

#include "car/camera/cam_output.h"
#include "car/camera/cam_process.h"
#include "car/camera/capture_clock.h"
#include "car/camera/frame_sequence.h"
#include "car/camera/source.h"
#include "car/camera/unpacker.h"
#include "common/sys/clock.h"
#include "common/sys/error.h"
#include "common/sys/guarded.h"
#include "common/sys/progress.h"

namespace pitlink::car {
namespace {

// The first frame waits for a program to load, and for the exposure to settle.
constexpr Duration kCamStartPatience = 30s;
constexpr Duration kCamPatience = 2s;

/// They are kept, so that a camera that has stopped is back sooner.
CamAbilities ask_abilities(const std::string& id, const std::stop_token& stop) {
  static Guarded<std::map<std::string, CamAbilities>> known;
  auto abilities = known.with([&](auto& all) { return all[id]; });
  if (!abilities.largest.empty()) return abilities;
  for (const auto& line :
       ask_cam({"--camera=" + id, "--stream=role=video", "--info", "--list-controls"}, stop))
    abilities.learn_from(line);
  known.with([&](auto& all) { all[id] = abilities; });
  return abilities;
}

/// An image processor scales to any size. How fast the sensor then runs, `cam` does not tell; these
/// are the rates that the usual ones reach.
std::vector<CameraMode> ribbon_modes(const CamAbilities& abilities, Size configured) {
  std::vector<CameraMode> modes{
      {{640, 360}, 60}, {{640, 480}, 60}, {{1280, 720}, 60}, {{1920, 1080}, 30}};
  if (!configured.empty() && std::ranges::count(modes, configured, &CameraMode::size) == 0)
    modes.push_back({configured, configured.height > 720 ? 30.0 : 60.0});
  if (abilities.largest.empty()) return modes;
  std::erase_if(modes,
                [&](const CameraMode& mode) { return !abilities.largest.covers(mode.size); });
  if (modes.empty()) modes.push_back({abilities.largest, 30});
  return modes;
}

class RibbonSource : public Source {
 public:
  RibbonSource(const std::string& id, const CameraConfig& config, const ModeChoice& choose,
               const std::stop_token& stop)
      : name_("ribbon camera " + id) {
    const auto pixels = cam_format_name(config.format != 0 ? config.format : V4L2_PIX_FMT_YUV420);
    if (pixels.empty())
      fail("{} cannot give {} (set camera_format to \"auto\")", name_, format_name(config.format));
    const auto abilities = ask_abilities(id, stop);
    const auto modes = ribbon_modes(abilities, config.size);
    const auto mode = choose(modes);
    set_info({name_, mode, modes});
    // libcamera changes whatever the camera cannot do, and --info prints the result.
    std::vector<std::string> arguments{
        "--camera=" + id,
        fmt::format("--stream=role=video,width={},height={},pixelformat={},colorspace=SMPTE170M",
                    mode.size.width, mode.size.height, pixels),
        "--info", "--capture", std::string("--file=") + CamProcess::kFramesPath};
    // A script that names a control which the camera lacks is refused.
    std::string controls;
    if (abilities.sets_rate)
      controls =
          fmt::format("      FrameDurationLimits: [{0}, {0}]\n", std::lround(1e6 / mode.fps));
    // In dioptres. Left alone, the lens is focused at a metre.
    if (abilities.moves_lens) controls += "      LensPosition: 0.0\n";
    if (!controls.empty()) arguments.push_back(std::string("--script=") + CamProcess::kScriptPath);
    cam_.emplace(std::move(arguments), "frames:\n  - 0:\n" + controls);
  }

  std::optional<Picture> next(const std::stop_token& stop) override {
    const auto period = from_seconds(1 / info().mode.fps);
    const auto deadline = now() + std::exchange(patience_, kCamPatience) + 2 * period;
    while (!stop.stop_requested()) {
      cam_->wait(100ms);
      if (const auto line = newest_frame()) {
        auto picture =
            unpack(*line, clock_.time_of({.stamp = line->stamp, .arrived = now()}, period));
        cam_->discard(bytes_of(*line));
        if (picture) return picture;
        ++dropped_;
      }
      renew_progress();
      if (cam_->ended()) fail("{} has stopped{} (check its ribbon)", name_, cam_->complaint());
      if (now() > deadline)
        fail("{} gives no pictures{} (check its ribbon)", name_, cam_->complaint());
    }
    return std::nullopt;
  }

  int take_dropped() override { return std::exchange(dropped_, 0); }

 private:
  /// Reads the lines that have come. The frame's bytes are then the first that `cam` has written.
  std::optional<CamFrameLine> newest_frame() {
    std::optional<CamFrameLine> newest;
    while (const auto text = cam_->take_line()) {
      if (!format_) format_ = cam_stream_format(*text);
      auto line = cam_frame_line(*text);
      if (!line) continue;
      // libcamera also logs errors that it gets over.
      cam_->forget_complaint();
      dropped_ += sequence_.missing_before(line->sequence);
      if (newest) {
        cam_->discard(bytes_of(*newest));
        ++dropped_;
      }
      newest = std::move(line);
    }
    return newest;
  }

  [[nodiscard]] std::size_t bytes_of(const CamFrameLine& line) const {
    std::size_t bytes = 0;
    for (const auto plane : line.plane_bytes) {
      if (plane > cam_->written().size() - bytes)
        fail("{} has given less of a frame than it announced", name_);
      bytes += plane;
    }
    return bytes;
  }

  std::optional<Picture> unpack(const CamFrameLine& line, Time captured) {
    auto rest = cam_->written().first(bytes_of(line));
    if (rest.empty() || line.plane_bytes.size() > kMaxPlanes) return std::nullopt;
    if (!unpacker_) set_up_for(line);
    if (!wanted(captured)) return Picture{.captured = captured};
    RawFrame frame{.planes = {rest}, .captured = captured};
    for (std::size_t index = 0; index < line.plane_bytes.size(); ++index) {
      frame.planes.at(index) = rest.first(line.plane_bytes[index]);
      rest = rest.subspan(line.plane_bytes[index]);
    }
    return unpacker_->unpack(frame);
  }

  /// Rows may be padded, and only the size of each plane tells by how much.
  void set_up_for(const CamFrameLine& line) {
    if (!format_ || format_->pixels == 0 || !format_->size.covers({4, 4}) ||
        !Size{kMaxPictureSide, kMaxPictureSide}.covers(format_->size))
      fail("{} gives a format that the car cannot use (try another camera_format)", name_);
    const bool half_rows = pixel_format(format_->pixels).family != PixelFormat::Family::kPlanar422;
    for (std::size_t index = 0; index < line.plane_bytes.size(); ++index) {
      const int rows = format_->size.height / (index > 0 && half_rows ? 2 : 1);
      format_->strides.at(index) = static_cast<int>(line.plane_bytes[index] / rows);
    }
    unpacker_.emplace(*format_);
    set_info({name_ + " in " + format_name(format_->pixels),
              {unpacker_->size(), info().mode.fps},
              info().modes});
  }

  std::string name_;
  std::optional<CamProcess> cam_;
  std::optional<RawFormat> format_;
  std::optional<Unpacker> unpacker_;
  CaptureClock clock_;
  FrameSequence sequence_;
  Duration patience_ = kCamStartPatience;
  int dropped_ = 0;
};

}  // namespace

std::unique_ptr<Source> open_ribbon_camera(const std::string& id, const CameraConfig& config,
                                           const ModeChoice& choose, const std::stop_token& stop) {
  return std::make_unique<RibbonSource>(id, config, choose, stop);
}

}  // namespace pitlink::car
