#include "pit/ui/picture_panel.h"

#include <fmt/format.h>

#include <QComboBox>
#include <QFormLayout>
#include <QLabel>
#include <QSpinBox>

#include "pit/ui/form.h"
#include "proto/note_change.h"

namespace pitlink::pit {
namespace {

constexpr std::array<std::pair<const char*, Size>, 4> kNamedSizes{
    {{"QCIF", {176, 144}}, {"CIF", {352, 288}}, {"VGA", {640, 480}}, {"720p", {1280, 720}}}};

QSize qt_size(Size size) { return {size.width, size.height}; }

}  // namespace

PicturePanel::PicturePanel(Controller& controller)
    : controller_(controller),
      form_(make_form(this)),
      mode_(make_choice({"Video", "Snapshot"})),
      codec_(make_choice({"MPEG-4", "H.264"})),
      size_(make_choice({})),
      rate_(new QDoubleSpinBox),
      control_(make_choice({"Bitrate", "Quality"})),
      amount_(new QSpinBox),
      prefer_(make_choice({"Smooth motion", "Sharp picture"})) {
  add_row(*form_, "&Mode", mode_);
  add_row(*form_, "Co&dec", codec_);
  codec_->setToolTip("H.264 needs less of the link, and more of the car's processor");
  add_row(*form_, "&Resolution", size_);
  rate_label_ = add_row(*form_, "", rate_);
  add_row(*form_, "&Limit by", control_);
  amount_label_ = add_row(*form_, "", amount_);
  add_row(*form_, "&Weak link", prefer_);
  prefer_->setToolTip("What to keep when the link cannot carry everything");
  fill_sizes();

  for (auto* choice : {mode_, codec_, size_, control_, prefer_}) {
    connect(choice, qOverload<int>(&QComboBox::currentIndexChanged), [this] { read_fields(); });
  }
  // Half-typed numbers must not reach the car.
  rate_->setKeyboardTracking(false);
  amount_->setKeyboardTracking(false);
  connect(rate_, qOverload<double>(&QDoubleSpinBox::valueChanged), [this] { read_fields(); });
  connect(amount_, qOverload<int>(&QSpinBox::valueChanged), [this] { read_fields(); });
}

void PicturePanel::fill_sizes() {
  std::vector<Size> sizes{{}, settings_.size};
  for (const auto& named : kNamedSizes) sizes.push_back(named.second);
  for (const auto& mode : modes_) sizes.push_back(mode.size);
  std::ranges::sort(sizes, {}, [](Size size) { return std::pair(size.pixels(), size.width); });
  sizes.erase(std::ranges::unique(sizes).begin(), sizes.end());
  const QSignalBlocker quiet(size_);
  size_->clear();
  for (const auto size : sizes) {
    const auto* named = std::ranges::find(kNamedSizes, size, &std::pair<const char*, Size>::second);
    const auto text = named != kNamedSizes.end()
                          ? fmt::format("{} ({})", named->first, to_string(size))
                          : to_string(size);
    size_->addItem(size.empty() ? "Camera's own" : qt(text), qt_size(size));
  }
  fill_fields();
}

void PicturePanel::fill_fields() {
  showing_ = true;
  const bool video = settings_.mode == Mode::kVideo;
  const bool fixed = settings_.quantizer != 0;
  double highest_fps = std::max(30.0, settings_.fps);
  for (const auto& mode : modes_) highest_fps = std::clamp(mode.fps, highest_fps, kMaxFps);
  mode_->setCurrentIndex(static_cast<int>(settings_.mode));
  codec_->setCurrentIndex(settings_.codec == "h264" ? 1 : 0);
  codec_->setEnabled(video);
  size_->setCurrentIndex(size_->findData(qt_size(settings_.size)));
  rate_label_->setText(video ? "&Frame rate" : "Re&fresh");
  rate_->setDecimals(1);
  rate_->setSuffix(video ? " fps" : " s");
  rate_->setSpecialValueText(video ? "" : "One picture");
  rate_->setRange(video ? kMinFps : 0, video ? highest_fps : kMaxIntervalSeconds);
  rate_->setValue(video ? settings_.fps : settings_.interval_s);
  control_->setCurrentIndex(fixed ? 1 : 0);
  amount_label_->setText(fixed ? "Quan&tiser" : "Bi&trate");
  amount_->setToolTip(fixed ? "2 is the best picture, 31 the smallest"
                            : "The most that pictures may take");
  amount_->setSuffix(fixed ? "" : " kbit/s");
  amount_->setSingleStep(fixed ? 1 : 250);
  amount_->setRange(fixed ? kMinQuantizer : kMinBitrateKbit,
                    fixed ? kMaxQuantizer : kMaxBitrateKbit);
  amount_->setValue(fixed ? settings_.quantizer : settings_.bitrate_kbit);
  prefer_->setCurrentIndex(static_cast<int>(settings_.prefer));
  prefer_->setEnabled(video && !fixed);
  showing_ = false;
}

void PicturePanel::read_fields() {
  if (showing_) return;
  // The two shared fields still hold the meaning that they had before this change.
  const bool was_video = settings_.mode == Mode::kVideo;
  const bool was_fixed = settings_.quantizer != 0;
  if (was_fixed) last_quantizer_ = amount_->value();
  controller_.change_settings([&](Settings& settings) {
    (was_video ? settings.fps : settings.interval_s) = rate_->value();
    if (!was_fixed) settings.bitrate_kbit = amount_->value();
    settings.quantizer = control_->currentIndex() == 1 ? last_quantizer_ : 0;
    settings.mode = static_cast<Mode>(mode_->currentIndex());
    settings.codec = codec_->currentIndex() == 1 ? "h264" : "mpeg4";
    const auto size = size_->currentData().toSize();
    settings.size = {size.width(), size.height()};
    settings.prefer = static_cast<Prefer>(prefer_->currentIndex());
  });
  show_settings(controller_.state().settings);
}

void PicturePanel::show_settings(const Settings& settings) {
  const bool other_size = settings.size != settings_.size;
  if (!note_change(settings_, settings)) return;
  if (other_size && size_->findData(qt_size(settings.size)) < 0) fill_sizes();
  fill_fields();
}

void PicturePanel::offer(const std::vector<CameraMode>& modes) {
  if (note_change(modes_, modes)) fill_sizes();
}

}  // namespace pitlink::pit
