#include "car/radio/noise_canceller.h"

extern "C" {
#include <libavutil/tx.h>
}

#include "common/sys/libav.h"

namespace pitlink::car {
namespace {

// The share of the path that may change in one block, as the driver's head turns.
constexpr float kPathChange = 2e-4F;
constexpr float kLeastChange = 1e-6F;
constexpr float kFirstUncertainty = 1;
constexpr float kErrorMemory = 0.5F;

}  // namespace

class NoiseCanceller::Fourier {
 public:
  Fourier() {
    AVTXContext* context = nullptr;
    const float scale = 1;
    av_check(av_tx_init(&context, &run_, AV_TX_FLOAT_FFT, 0, kLength, &scale, AV_TX_UNALIGNED),
             "set up the noise canceller");
    context_.reset(context);
  }

  Spectrum forward(const Window& window) {
    std::ranges::copy(window, in_.begin());
    run();
    Spectrum spectrum;
    std::copy_n(out_.begin(), kBins, spectrum.begin());
    return spectrum;
  }

  /// A real signal is the forward transform of its spectrum's conjugate.
  Window inverse(const Spectrum& spectrum) {
    for (std::size_t bin = 0; bin < kLength; ++bin)
      in_[bin] = bin < kBins ? std::conj(spectrum[bin]) : spectrum[kLength - bin];
    run();
    Window window;
    std::ranges::transform(out_, window.begin(),
                           [](std::complex<float> value) { return value.real() / kLength; });
    return window;
  }

 private:
  void run() { run_(context_.get(), out_.data(), in_.data(), sizeof(std::complex<float>)); }

  Handle<AVTXContext, av_tx_uninit> context_;
  av_tx_fn run_ = nullptr;
  std::array<std::complex<float>, kLength> in_;
  std::array<std::complex<float>, kLength> out_;
};

NoiseCanceller::NoiseCanceller() : fourier_(std::make_unique<Fourier>()) {
  partitions_[0].uncertainty.fill(kFirstUncertainty);
  // Reflections that late are weak.
  partitions_[1].uncertainty.fill(kFirstUncertainty / 100);
}

NoiseCanceller::~NoiseCanceller() = default;

void NoiseCanceller::apply(Block& voice, const Block& reference) {
  hold_back(voice);
  std::ranges::copy(reference, std::copy(reference_.begin() + kBlockSamples, reference_.end(),
                                         reference_.begin()));
  partitions_[1].reference = std::exchange(partitions_[0].reference, fourier_->forward(reference_));
  Spectrum predicted{};
  for (const auto& partition : partitions_) {
    for (std::size_t bin = 0; bin < kBins; ++bin)
      predicted[bin] += partition.path[bin] * partition.reference[bin];
  }
  const auto noise = fourier_->inverse(predicted);
  Block error;
  for (std::size_t at = 0; at < kBlockSamples; ++at)
    error[at] = voice[at] - noise[kBlockSamples + at];
  learn(error);
  // A path that has just changed must not make the noise worse while it is learnt again.
  if (power_of(error) < 4 * power_of(voice)) voice = error;
}

void NoiseCanceller::hold_back(Block& voice) {
  std::ranges::rotate(voice, voice.end() - std::ssize(held_));
  std::ranges::swap_ranges(held_, voice);
}

void NoiseCanceller::learn(const Block& error) {
  Window padded{};
  std::ranges::copy(error, padded.begin() + kBlockSamples);
  const auto error_spectrum = fourier_->forward(padded);
  for (std::size_t bin = 0; bin < kBins; ++bin) {
    error_power_[bin] = kErrorMemory * error_power_[bin] +
                        (1 - kErrorMemory) * std::norm(error_spectrum[bin]) + 1e-9F;
    float expected = 2 * error_power_[bin];
    for (const auto& partition : partitions_)
      expected += partition.uncertainty[bin] * std::norm(partition.reference[bin]);
    for (auto& partition : partitions_) {
      auto& uncertainty = partition.uncertainty[bin];
      const float trust = uncertainty / expected;
      partition.path[bin] += trust * std::conj(partition.reference[bin]) * error_spectrum[bin];
      uncertainty *= 1 - 0.5F * trust * std::norm(partition.reference[bin]);
      uncertainty =
          std::min(uncertainty + kPathChange * std::norm(partition.path[bin]) + kLeastChange,
                   kFirstUncertainty);
    }
  }
  // A partition's response is one block long; the rest would wrap around. Trimming one of them
  // every other block is enough, and saves nearly half the transforms.
  if (++blocks_ % 2 == 0) return;
  auto& path = partitions_.at(blocks_ / 2 % partitions_.size()).path;
  auto response = fourier_->inverse(path);
  std::fill(response.begin() + kBlockSamples, response.end(), 0);
  path = fourier_->forward(response);
}

}  // namespace pitlink::car
