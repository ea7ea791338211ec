// FFTW does the work: libavutil has no vector code for this length, and takes several times as
// long.
#include "car/radio/fourier.h"

#include <fftw3.h>

#include "common/sys/handle.h"

namespace pitlink::car {
namespace {

constexpr std::size_t kUsedBins = kBlockSamples + 1;

/// A plan runs on any arrays that are aligned as those that it was made with.
struct Arrays {
  alignas(64) Window sound{};
  alignas(64) std::array<fftwf_complex, kUsedBins> bins{};
};

struct Plans {
  Handle<fftwf_plan_s, fftwf_destroy_plan> forward;
  Handle<fftwf_plan_s, fftwf_destroy_plan> inverse;
};

/// Made once, since FFTW plans on only one thread at a time.
const Plans& plans() {
  static const Plans kPlans = [] {
    Arrays arrays;
    Plans made;
    made.forward.reset(fftwf_plan_dft_r2c_1d(kWindowSamples, arrays.sound.data(),
                                             arrays.bins.data(), FFTW_ESTIMATE));
    made.inverse.reset(fftwf_plan_dft_c2r_1d(kWindowSamples, arrays.bins.data(),
                                             arrays.sound.data(), FFTW_ESTIMATE));
    return made;
  }();
  return kPlans;
}

}  // namespace

Spectrum spectrum_of(const Window& window) {
  Arrays arrays{.sound = window};
  fftwf_execute_dft_r2c(plans().forward.get(), arrays.sound.data(), arrays.bins.data());
  Spectrum spectrum;
  for (std::size_t bin = 0; bin < kUsedBins; ++bin) {
    spectrum.real[bin] = arrays.bins[bin][0];
    spectrum.imaginary[bin] = arrays.bins[bin][1];
  }
  return spectrum;
}

Window sound_of(const Spectrum& spectrum) {
  // FFTW leaves this to its caller.
  constexpr float kScale = 1.0F / kWindowSamples;
  Arrays arrays;
  for (std::size_t bin = 0; bin < kUsedBins; ++bin) {
    arrays.bins[bin][0] = spectrum.real[bin] * kScale;
    arrays.bins[bin][1] = spectrum.imaginary[bin] * kScale;
  }
  fftwf_execute_dft_c2r(plans().inverse.get(), arrays.bins.data(), arrays.sound.data());
  return arrays.sound;
}

}  // namespace pitlink::car
