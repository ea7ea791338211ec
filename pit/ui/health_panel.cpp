#include "pit/ui/health_panel.h"

#include <fmt/core.h>

#include <QFormLayout>
#include <QLabel>

#include "pit/ui/style.h"
#include "pit/verdicts.h"
#include "pit/wording.h"

namespace pitlink::pit {
namespace {

constexpr std::int64_t kLittleTimeLeftSeconds = 30L * 60;
constexpr int kWeakSignalDbm = -78;

Verdict recording_verdict(const Health& health, std::optional<std::int64_t> seconds_left) {
  const auto left =
      std::chrono::seconds(std::clamp<std::int64_t>(seconds_left.value_or(0), 0, 1'000'000'000));
  auto verdict = health_verdict(health, !seconds_left ? "on"
                                        : left > 999h ? "on, over 999 h left"
                                                      : "on, " + duration_text(left) + " left");
  if (verdict.tone == Tone::kGood && seconds_left && *seconds_left < kLittleTimeLeftSeconds)
    verdict.tone = Tone::kCaution;
  return verdict;
}

Verdict wifi_verdict(const Status& car) {
  const auto signal = car.wifi_dbm ? fmt::format("{} dBm", *car.wifi_dbm) : "";
  if (car.wifi_power_saving)
    return {signal + (signal.empty() ? "" : ", ") + "power saving is on", Tone::kCaution,
            "It adds delay: iw dev DEVICE set power_save off"};
  return {signal, car.wifi_dbm < kWeakSignalDbm ? Tone::kCaution : Tone::kGood};
}

Verdict sound_verdict(const RadioState& radio) {
  for (const auto* health : {&radio.microphone, &radio.speaker}) {
    if (health->state == Health::State::kFailed) return health_verdict(*health);
  }
  const bool microphone = radio.microphone.state != Health::State::kOff;
  const bool speaker = radio.speaker.state != Health::State::kOff;
  if (microphone && speaker)
    return {"OK", Tone::kGood, radio.microphone.detail + "; " + radio.speaker.detail};
  return {microphone ? "no speaker" : speaker ? "no microphone" : "off", Tone::kQuiet};
}

}  // namespace

HealthPanel::HealthPanel() : form_(new QFormLayout(this)) {
  form_->setContentsMargins(0, 0, 0, 0);
  form_->setVerticalSpacing(0);
  form_->setFieldGrowthPolicy(QFormLayout::AllNonFixedFieldsGrow);
  add_heading("IN THE CAR");
  camera_ = add_row("Camera");
  car_microphone_ = add_row("Microphone");
  reference_ = add_row("Second mic");
  button_ = add_row("Button");
  earpiece_ = add_row("Earpiece");
  car_recording_ = add_row("Recording");
  wifi_ = add_row("Wi-Fi");
  add_heading("IN THE PIT");
  sound_ = add_row("Sound");
  recording_ = add_row("Recording");
  copy_ = add_row("Copy");
  show_car({});
}

void HealthPanel::add_heading(const QString& text) {
  auto* heading = make_label("heading", text);
  heading->setContentsMargins(0, 6, 0, 0);
  form_->addRow(heading);
}

QLabel* HealthPanel::add_row(const QString& name) {
  auto* value = make_label("strong");
  value->setWordWrap(true);
  // A long path must not push the panel wider.
  value->setMinimumWidth(1);
  form_->addRow(make_label("", name), value);
  return value;
}

void HealthPanel::show_state(const PitState& state) {
  show_car(state);
  show_verdict(*sound_, sound_verdict(state.radio));
  show_verdict(*recording_, health_verdict(state.recording.health, "on"));
  const auto& copy = state.copy;
  const bool copying = state.recording.health.state != Health::State::kOff;
  const auto tone = !copy.problem.empty() ? Tone::kBad
                    : !copy.listed        ? Tone::kQuiet
                    : copy.whole()        ? Tone::kGood
                                          : Tone::kAccent;
  show_verdict(*copy_, copying ? Verdict{copy_text(copy), tone,
                                         "The pit's copy of the car's closed segments"}
                               : Verdict{"off", Tone::kQuiet});
}

void HealthPanel::show_car(const PitState& state) {
  const auto status = state.car.value_or(Status{});
  const auto show = [&](QLabel* label, Verdict verdict, bool present = true) {
    // Without a link, this is only what was last known.
    if (!state.up()) verdict.tone = Tone::kQuiet;
    show_verdict(*label, state.car ? verdict : Verdict{"unknown", Tone::kQuiet});
    label->setVisible(present);
    form_->labelForField(label)->setVisible(present);
  };
  // In the order of Talk.
  constexpr std::array kKeyed{"OK", "OK, open", "OK, by voice", "OK, by button"};
  const auto talk = state.applied ? state.applied->settings.talk : Talk::kCar;
  show(camera_, health_verdict(status.camera, fmt::format("OK, {:.0f} fps", status.camera_fps)));
  show(car_microphone_,
       health_verdict(status.microphone, kKeyed.at(static_cast<std::size_t>(talk))));
  show(reference_, health_verdict(status.reference_microphone),
       status.reference_microphone != Health{});
  show(button_, health_verdict(status.button), status.button != Health{});
  show(earpiece_, health_verdict(status.speaker));
  show(car_recording_, recording_verdict(status.recording, status.recording_seconds_left));
  show(wifi_, wifi_verdict(status), status.wifi_dbm || status.wifi_power_saving);
}

}  // namespace pitlink::pit
