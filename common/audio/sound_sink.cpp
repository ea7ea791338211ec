#include "common/audio/sound_sink.h"

#include <optional>

#include "common/audio/block_wait.h"
#include "common/audio/pcm.h"
#include "common/audio/resampler.h"
#include "common/sys/clock.h"
#include "common/sys/error.h"
#include "common/sys/file.h"
#include "common/sys/log.h"

namespace pitlink {
namespace {

class CardSink : public SoundSink {
 public:
  explicit CardSink(const std::string& name) : choice_(name, Direction::kPlayback) { open(); }

  void wait(const std::stop_token& /*stop*/) override { pcm_->wait_for_room(); }

  void write(const Block& block) override {
    pcm_->write_mono(resampler_.convert(block, kSoundRate));
    choice_.check();
    if (now() - counted_from_ > 10s) {
      counted_from_ = now();
      slips_before_ = pcm_->slips();
    }
    // A machine that keeps missing the card's deadline is better late than crackling.
    if (pcm_->slips() - slips_before_ >= 3 && buffer_ < kLongestBuffer) {
      buffer_ += std::max<Duration>(buffer_ / 2 / kBlockDuration * kBlockDuration, kBlockDuration);
      log_info("speaker: {} keeps running dry, and now gets {} ms of sound ahead", choice_.device(),
               whole_ms(buffer_));
      open();
    }
  }

  void skip_to_now() override {
    pcm_->stand_by();
    choice_.check();
  }
  [[nodiscard]] std::string describe() const override { return pcm_->describe(); }

 private:
  static constexpr Duration kLongestBuffer = 120ms;

  void open() {
    pcm_.reset();
    pcm_ = std::make_unique<Pcm>(choice_.device(), Direction::kPlayback, buffer_, 1);
    resampler_ = Resampler(pcm_->rate());
    slips_before_ = 0;
  }

  DeviceChoice choice_;
  Duration buffer_ = 20ms;
  std::unique_ptr<Pcm> pcm_;
  Resampler resampler_;
  Time counted_from_;
  int slips_before_ = 0;
};

/// Takes sound in real time, silence included. The file is brought up to date ten times a second.
class WavSink : public SoundSink {
 public:
  explicit WavSink(const std::string& path) : file_(path, O_WRONLY | O_CREAT | O_TRUNC) {
    write_header();
  }

  ~WavSink() override {
    try {
      flush();
    } catch (const std::runtime_error& error) {
      log_warning("{}", error.what());
    }
  }

  void wait(const std::stop_token& stop) override { wait_for_block(next_ += kBlockDuration, stop); }

  void write(const Block& block) override {
    auto at = unwritten_.insert(unwritten_.end(), kBlockBytes, 0);
    for (const float value : block) {
      const auto sample = to_pcm16(value);
      *at++ = static_cast<std::uint8_t>(sample);
      *at++ = static_cast<std::uint8_t>(sample >> 8);
    }
    if (unwritten_.size() >= 10 * kBlockBytes) flush();
  }

  void skip_to_now() override {
    const auto blocks = std::max(now() - next_, 0us) / kBlockDuration;
    next_ += blocks * kBlockDuration;
    unwritten_.insert(unwritten_.end(), kBlockBytes * static_cast<std::size_t>(blocks), 0);
    flush();
  }
  [[nodiscard]] std::string describe() const override { return file_.path().string(); }

 private:
  static constexpr std::int64_t kHeaderBytes = 44;
  static constexpr std::size_t kBlockBytes = 2 * kBlockSamples;

  void flush() {
    file_.write_at(kHeaderBytes + data_bytes_, unwritten_);
    data_bytes_ += std::ssize(unwritten_);
    unwritten_.clear();
    write_header();
  }

  void put(std::int64_t value, int size) {
    // Past 4 GiB, readers take the largest size to mean "to the end of the file".
    value = std::min<std::int64_t>(value, UINT32_MAX);
    for (int byte = 0; byte < size; ++byte)
      bytes_.push_back(static_cast<std::uint8_t>(value >> (8 * byte)));
  }
  void put(std::string_view text) { bytes_.insert(bytes_.end(), text.begin(), text.end()); }

  void write_header() {
    bytes_.clear();
    put("RIFF");
    put(kHeaderBytes - 8 + data_bytes_, 4);
    put("WAVEfmt ");
    // Chunk size, PCM, channels, rate, bytes a second, bytes a frame, bits.
    for (const auto& [value, size] : {std::pair{16, 4},
                                      {1, 2},
                                      {1, 2},
                                      {kSoundRate, 4},
                                      {2 * kSoundRate, 4},
                                      {2, 2},
                                      {16, 2}}) {
      put(value, size);
    }
    put("data");
    put(data_bytes_, 4);
    file_.write_at(0, bytes_);
  }

  File file_;
  Bytes bytes_;
  Bytes unwritten_;
  std::int64_t data_bytes_ = 0;
  Time next_ = now();
};

}  // namespace

bool names_wav_file(const std::string& name) {
  return name.ends_with(".wav") || name.ends_with(".WAV");
}

std::unique_ptr<SoundSink> open_sound_sink(const std::string& name) {
  if (names_wav_file(name)) return std::make_unique<WavSink>(name);
  return std::make_unique<CardSink>(name);
}

}  // namespace pitlink
