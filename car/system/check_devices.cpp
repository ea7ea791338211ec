#include <cmath>

#include "car/camera/cameras.h"
#include "car/sensors/sensors.h"
#include "car/system/check.h"
#include "common/audio/beep.h"
#include "common/audio/microphone.h"
#include "common/audio/speaker.h"

namespace pitlink::car {
namespace {

using Grade = Finding::Grade;

struct NoLink : Channel {
  bool send(Id /*id*/, ByteView /*message*/) override { return false; }
  [[nodiscard]] LinkState state() const override { return {}; }
};

Finding finding_of(std::string subject, const Health& health) {
  switch (health.state) {
    case Health::State::kOk: return {Grade::kOk, std::move(subject), health.detail};
    case Health::State::kOff:
      return {Grade::kOff, std::move(subject), health.detail.empty() ? "none" : health.detail};
    case Health::State::kStarting:
      return {Grade::kFix, std::move(subject), "it opens, but gives nothing (replug it)"};
    default: return {Grade::kFix, std::move(subject), health.detail};
  }
}

Finding judge_camera(const Camera& camera, std::string subject, std::vector<CameraMode>& modes) {
  auto finding = finding_of(std::move(subject), camera.health());
  if (finding.grade != Grade::kOk) return finding;
  modes.push_back(camera.info().mode);
  if (camera.measured_fps() >= 0.8 * modes.back().fps) return finding;
  return {Grade::kFix, finding.subject,
          fmt::format("{}, but it gives {:.0f} (it needs more light, or the short exposure)",
                      finding.detail, camera.measured_fps())};
}

}  // namespace

Findings check_devices(const Config& config, std::vector<CameraMode>& modes) {
  std::atomic<double> loudest = 0;
  OneShot tone;
  tone.start(make_beep({600, 900}, 300ms, 0.2));
  NoLink no_link;
  Cameras cameras(config.for_cameras(), {[](const CameraFrame&) {},
                                         [](int, Time, double) {
                                           return FrameDemand{.watched = true, .this_frame = true};
                                         }});
  const Microphone microphone(
      "microphone", config.radio.microphone, true, [&](const StereoBlock* block) {
        if (block != nullptr)
          loudest = std::max({loudest.load(), power_of(block->left), power_of(block->right)});
      });
  const Speaker earpiece(config.radio.speaker, [&](Block& block) { tone.mix_into(block); });
  OutingClock clock({}, [](const OutingDate&) {});
  const Sensors sensors(config, now(), no_link, nullptr, clock);

  const auto began = now();
  const auto starting = [&] {
    for (int number = 1; number <= cameras.count(); ++number) {
      if (cameras[number].health().state == Health::State::kStarting) return true;
    }
    return false;
  };
  while (starting() && now() - began < 10s) std::this_thread::sleep_for(50ms);
  std::this_thread::sleep_for(2500ms);

  Findings findings;
  for (int number = 1; number <= cameras.count(); ++number)
    findings.push_back(judge_camera(
        cameras[number], cameras.count() > 1 ? fmt::format("camera {}", number) : "camera", modes));
  auto& heard = findings.emplace_back(finding_of("microphone", microphone.health()));
  if (heard.grade == Grade::kOk && loudest == 0)
    heard = {Grade::kFix, heard.subject, heard.detail + " is silent (unmute it with alsamixer)"};
  if (heard.grade == Grade::kOk)
    heard.detail += fmt::format(", at most {:.0f} dB", 10 * std::log10(loudest.load()));
  auto& played = findings.emplace_back(finding_of("earpiece", earpiece.health()));
  if (played.grade == Grade::kOk) played.detail += ", played two notes";
  Status status;
  sensors.report(status);
  findings.push_back(finding_of("CAN", status.can));
  findings.push_back(finding_of("GPS", status.gps));
  return findings;
}

}  // namespace pitlink::car
