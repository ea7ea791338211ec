#include "pit/ui/settings_panel.h"

#include <fmt/core.h>

#include <QComboBox>
#include <QFormLayout>
#include <QLabel>
#include <QSpinBox>

#include "pit/ui/style.h"

namespace pitlink::pit {
namespace {

constexpr std::array<std::pair<const char*, Size>, 4> kNamedSizes{
    {{"QCIF", {176, 144}}, {"CIF", {352, 288}}, {"VGA", {640, 480}}, {"720p", {1280, 720}}}};

QComboBox* make_choice(const QStringList& items) {
  auto* choice = new QComboBox;
  choice->addItems(items);
  return choice;
}

QSize qt_size(Size size) { return {size.width, size.height}; }

std::string applied_text(const Settings& settings) {
  const auto pace = settings.mode == Mode::kVideo ? fmt::format("{:.4g} fps", settings.fps)
                    : settings.interval_s > 0 ? fmt::format("every {:.4g} s", settings.interval_s)
                                              : "one picture";
  const auto quality = settings.quantizer != 0
                           ? fmt::format("quantiser {}", settings.quantizer)
                           : fmt::format("up to {} kbit/s", settings.bitrate_kbit);
  return fmt::format("Car applied: {}{}, {}, voice {:g} kHz",
                     settings.size.empty() ? "" : to_string(settings.size) + ", ", pace, quality,
                     settings.sample_rate / 1000.0);
}

}  // namespace

SettingsPanel::SettingsPanel(const Settings& settings, std::function<void()> on_change)
    : settings_(settings),
      on_change_(std::move(on_change)),
      form_(new QFormLayout(this)),
      mode_(make_choice({"Video", "Snapshot"})),
      size_(new QComboBox),
      rate_(new QDoubleSpinBox),
      control_(make_choice({"Bitrate", "Quality"})),
      amount_(new QSpinBox),
      prefer_(make_choice({"Smooth motion", "Sharp picture"})),
      sample_rate_(new QComboBox),
      applied_label_(make_label("small")) {
  form_->setContentsMargins(0, 0, 0, 0);
  form_->setVerticalSpacing(4);
  form_->setFieldGrowthPolicy(QFormLayout::AllNonFixedFieldsGrow);
  for (const int rate : kSampleRates)
    sample_rate_->addItem(QString("%1 kHz").arg(rate / 1000.0), rate);
  size_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  add_row("&Mode", mode_);
  add_row("&Resolution", size_);
  rate_label_ = add_row("", rate_);
  add_row("&Limit by", control_);
  amount_label_ = add_row("", amount_);
  add_row("&Weak link", prefer_);
  add_row("Sam&pling", sample_rate_);
  prefer_->setToolTip("What to keep when the link cannot carry everything");
  applied_label_->setWordWrap(true);
  form_->addRow(applied_label_);
  fill_sizes();

  for (auto* choice : {mode_, size_, control_, prefer_, sample_rate_}) {
    connect(choice, qOverload<int>(&QComboBox::currentIndexChanged), [this] { read_fields(); });
  }
  // Half-typed numbers must not reach the car.
  rate_->setKeyboardTracking(false);
  amount_->setKeyboardTracking(false);
  connect(rate_, qOverload<double>(&QDoubleSpinBox::valueChanged), [this] { read_fields(); });
  connect(amount_, qOverload<int>(&QSpinBox::valueChanged), [this] { read_fields(); });
}

QLabel* SettingsPanel::add_row(const QString& text, QWidget* field) {
  auto* label = make_label("", text);
  label->setBuddy(field);
  form_->addRow(label, field);
  return label;
}

void SettingsPanel::fill_sizes() {
  std::vector<Size> sizes{{}, settings_.size};
  for (const auto& named : kNamedSizes) sizes.push_back(named.second);
  for (const auto& mode : applied_.value_or(Applied{}).camera_modes) sizes.push_back(mode.size);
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
  show_settings();
}

void SettingsPanel::show_settings() {
  showing_ = true;
  const bool video = settings_.mode == Mode::kVideo;
  const bool fixed = settings_.quantizer != 0;
  double highest_fps = std::max(30.0, settings_.fps);
  for (const auto& mode : applied_.value_or(Applied{}).camera_modes)
    highest_fps = std::clamp(mode.fps, highest_fps, kMaxFps);
  mode_->setCurrentIndex(static_cast<int>(settings_.mode));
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
  sample_rate_->setCurrentIndex(sample_rate_->findData(settings_.sample_rate));
  showing_ = false;
}

void SettingsPanel::read_fields() {
  if (showing_) return;
  const auto before = settings_;
  // The two shared fields still hold the meaning that they had before this change.
  (before.mode == Mode::kVideo ? settings_.fps : settings_.interval_s) = rate_->value();
  (before.quantizer != 0 ? last_quantizer_ : settings_.bitrate_kbit) = amount_->value();
  settings_.quantizer = control_->currentIndex() == 1 ? last_quantizer_ : 0;
  settings_.mode = static_cast<Mode>(mode_->currentIndex());
  settings_.size = {size_->currentData().toSize().width(), size_->currentData().toSize().height()};
  settings_.prefer = static_cast<Prefer>(prefer_->currentIndex());
  settings_.sample_rate = sample_rate_->currentData().toInt();
  show_settings();
  on_change_();
}

void SettingsPanel::show_applied(const std::optional<Applied>& applied) {
  if (applied == applied_) return;
  const auto before = std::exchange(applied_, applied).value_or(Applied{});
  if (!applied) return applied_label_->clear();
  if (applied->camera_modes != before.camera_modes) fill_sizes();
  const auto text = applied_text(applied->settings);
  if (!applied->refused.empty())
    return show_verdict(*applied_label_,
                        {"Refused: " + applied->refused + "\n" + text, Tone::kBad});
  show_verdict(*applied_label_, applied->note.empty()
                                    ? Verdict{text, Tone::kQuiet}
                                    : Verdict{text + " (" + applied->note + ")", Tone::kCaution});
}

}  // namespace pitlink::pit
