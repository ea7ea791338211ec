#include "common/audio/sound_source.h"

#include <cmath>
#include <numbers>

#include "common/audio/block_wait.h"
#include "common/audio/pcm.h"
#include "common/audio/resampler.h"
#include "common/sys/clock.h"
#include "common/sys/error.h"
#include "common/sys/media_file.h"

namespace pitlink {
namespace {

/// Collects sound of any length and hands it out in blocks.
class BlockCutter {
 public:
  void add(Sound interleaved, std::size_t channels) {
    const auto before = size();
    const auto frames = interleaved.size() / channels;
    left_.resize(before + frames);
    right_.resize(before + frames);
    const std::size_t second = channels > 1 ? 1 : 0;
    for (std::size_t frame = 0; frame < frames; ++frame) {
      left_[before + frame] = interleaved[frame * channels];
      right_[before + frame] = interleaved[frame * channels + second];
    }
  }
  [[nodiscard]] std::size_t size() const { return left_.size(); }

  /// Pads with silence when there is less than a block.
  void cut(StereoBlock& block) {
    for (auto [from, to] : {std::pair{&left_, &block.left}, {&right_, &block.right}}) {
      from->resize(std::max(from->size(), kBlockSamples));
      std::copy_n(from->begin(), kBlockSamples, to->begin());
      from->erase(from->begin(), from->begin() + kBlockSamples);
    }
  }

 private:
  std::vector<float> left_;
  std::vector<float> right_;
};

class CardSource : public SoundSource {
 public:
  explicit CardSource(const std::string& name)
      : choice_(name, Direction::kCapture), pcm_(choice_.device(), Direction::kCapture, 300ms, 2) {}

  bool read(StereoBlock& block, const std::stop_token& stop) override {
    while (cutter_.size() < kBlockSamples)
      cutter_.add(resampler_.convert(pcm_.read_stereo(), pcm_.rate(), 2), 2);
    choice_.check();
    // Counting samples is smooth and the system clock is true, so the count is pulled gently
    // towards the clock. After an overrun it jumps, and the lost sound leaves a gap.
    const auto measured =
        now() - pcm_.delay() - duration_of(static_cast<std::int64_t>(cutter_.size()));
    const auto error = measured - next_;
    next_ += std::chrono::abs(error) > 100ms ? error : error / 64;
    block.captured = std::exchange(next_, next_ + kBlockDuration);
    cutter_.cut(block);
    return !stop.stop_requested();
  }
  [[nodiscard]] std::string describe() const override { return pcm_.describe(); }

 private:
  DeviceChoice choice_;
  Pcm pcm_;
  Resampler resampler_;
  BlockCutter cutter_;
  Time next_;
};

class FileSource : public SoundSource {
 public:
  FileSource(fs::path path, bool loop, Time start)
      : path_(std::move(path)), loop_(loop), next_(start) {}

  bool read(StereoBlock& block, const std::stop_token& stop) override {
    while (cutter_.size() < kBlockSamples) {
      const auto* frame = file_.next();
      if (frame == nullptr && loop_) {
        file_ = MediaFile(path_, AVMEDIA_TYPE_AUDIO);
        frame = file_.next();
      }
      if (frame == nullptr) break;
      cutter_.add(resampler_.convert(*frame), frame->ch_layout.nb_channels);
    }
    if (cutter_.size() == 0) return false;
    cutter_.cut(block);
    block.captured = std::exchange(next_, next_ + kBlockDuration);
    return wait_for_block(next_, stop);
  }
  [[nodiscard]] std::string describe() const override { return path_.string(); }

 private:
  fs::path path_;
  bool loop_;
  Time next_;
  MediaFile file_{path_, AVMEDIA_TYPE_AUDIO};
  Resampler resampler_;
  BlockCutter cutter_;
};

/// A soft two-note call every three seconds.
class DemoSource : public SoundSource {
 public:
  bool read(StereoBlock& block, const std::stop_token& stop) override {
    constexpr double kNoteSeconds = 0.3;
    for (auto& sample : block.left) {
      const double time =
          static_cast<double>(count_++ % (std::int64_t{3} * kSoundRate)) / kSoundRate;
      const double pitch = time < kNoteSeconds ? 440 : 587;
      const double swell =
          time < 2 * kNoteSeconds ? std::sin(std::numbers::pi * time / kNoteSeconds) : 0;
      sample =
          swell == 0
              ? 0
              : static_cast<float>(0.15 * swell * std::sin(2 * std::numbers::pi * pitch * time));
    }
    block.right = block.left;
    block.captured = std::exchange(next_, next_ + kBlockDuration);
    return wait_for_block(next_, stop);
  }
  [[nodiscard]] std::string describe() const override { return "demo"; }

 private:
  Time next_ = now();
  std::int64_t count_ = 0;
};

}  // namespace

bool names_sound_file(const std::string& name) {
  std::error_code ignored;
  const bool like_a_path =
      name.find(':') == std::string::npos && name.find_first_of("/.") != std::string::npos;
  return like_a_path || (fs::path(name).has_extension() && fs::is_regular_file(name, ignored));
}

std::unique_ptr<SoundSource> open_sound_source(const std::string& name, bool loop, Time start) {
  if (name == "demo") return std::make_unique<DemoSource>();
  if (names_sound_file(name)) return std::make_unique<FileSource>(name, loop, start);
  return std::make_unique<CardSource>(name);
}

}  // namespace pitlink
