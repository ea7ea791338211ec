#include "common/audio/pcm.h"

#include <alsa/asoundlib.h>

#include <thread>

#include "common/sys/clock.h"
#include "common/sys/error.h"
#include "common/sys/handle.h"

namespace pitlink {
namespace {

constexpr Duration kPatience = 1s;
// A sound server may take two seconds to wake a sleeping device.
constexpr Duration kExtraPatienceAtStart = 2s;
constexpr int kWaitMs = 100;

const char* advice(long error) {
  switch (-error) {
    case EBUSY: return " (another program is using it)";
    case EACCES: return " (add the user to the \"audio\" group)";
    case ENOENT:
    case ENODEV: return " (plug it in; `pitlink-car devices` lists the sound cards)";
    default: return "";
  }
}

}  // namespace

Pcm::Pcm(std::string device, Direction direction, Duration buffer, int wanted_channels)
    : device_(std::move(device)), direction_(direction), channels_(wanted_channels) {
  snd_pcm_t* pcm = nullptr;
  const auto stream =
      direction == Direction::kCapture ? SND_PCM_STREAM_CAPTURE : SND_PCM_STREAM_PLAYBACK;
  check(snd_pcm_open(&pcm, device_.c_str(), stream, SND_PCM_NONBLOCK), "open");
  pcm_.reset(pcm, snd_pcm_close);
  negotiate(buffer);
  if (direction == Direction::kCapture) check(snd_pcm_start(pcm), "start");
  progress_at_ = now() + kExtraPatienceAtStart;
}

void Pcm::negotiate(Duration buffer) {
  auto* pcm = pcm_.get();
  snd_pcm_hw_params_t* hardware = nullptr;
  check(snd_pcm_hw_params_malloc(&hardware), "set up");
  const Handle<snd_pcm_hw_params_t, snd_pcm_hw_params_free> hardware_owner(hardware);
  check(snd_pcm_hw_params_any(pcm, hardware), "set up");
  // Our resampler is better than the one that ALSA would put in.
  snd_pcm_hw_params_set_rate_resample(pcm, hardware, 0);
  check(snd_pcm_hw_params_set_access(pcm, hardware, SND_PCM_ACCESS_RW_INTERLEAVED), "set up");
  sample_bytes_ = 0;
  for (const auto format : {SND_PCM_FORMAT_S16_LE, SND_PCM_FORMAT_S32_LE, SND_PCM_FORMAT_S24_3LE}) {
    if (snd_pcm_hw_params_set_format(pcm, hardware, format) < 0) continue;
    sample_bytes_ = snd_pcm_format_physical_width(format) / 8;
    break;
  }
  if (sample_bytes_ == 0)
    fail("{} has no 16-, 24- or 32-bit format (name it with plughw: instead of hw:)", device_);
  check(snd_pcm_hw_params_set_channels_near(pcm, hardware, &channels_), "set up");
  check(snd_pcm_hw_params_set_rate_near(pcm, hardware, &rate_, nullptr), "set up");
  period_ = rate_ / 100;
  check(snd_pcm_hw_params_set_period_size_near(pcm, hardware, &period_, nullptr), "set up");
  auto frames = std::max(static_cast<snd_pcm_uframes_t>(to_seconds(buffer) * rate_), 2 * period_);
  check(snd_pcm_hw_params_set_buffer_size_near(pcm, hardware, &frames), "set up");
  check(snd_pcm_hw_params(pcm, hardware), "set up");

  snd_pcm_sw_params_t* software = nullptr;
  check(snd_pcm_sw_params_malloc(&software), "set up");
  const Handle<snd_pcm_sw_params_t, snd_pcm_sw_params_free> software_owner(software);
  check(snd_pcm_sw_params_current(pcm, software), "set up");
  snd_pcm_sw_params_set_start_threshold(
      pcm, software,
      direction_ == Direction::kCapture ? 1 : std::max(frames - period_, period_ + 1));
  check(snd_pcm_sw_params(pcm, software), "set up");
}

Sound Pcm::read_stereo() {
  const auto frame_bytes = sample_bytes_ * channels_;
  raw_.resize(period_ * frame_bytes);
  long frames = 0;
  while (!progressed(frames = snd_pcm_readi(pcm_.get(), raw_.data(), period_))) {
  }
  stereo_.resize(static_cast<std::size_t>(frames) * 2);
  for (std::size_t index = 0; index < stereo_.size(); ++index) {
    const auto channel = channels_ > 1 ? index % 2 : 0;
    const auto end = index / 2 * frame_bytes + (channel + 1) * sample_bytes_;
    stereo_[index] =
        static_cast<float>(static_cast<std::int16_t>(raw_[end - 1] << 8 | raw_[end - 2])) / 32768;
  }
  return stereo_;
}

void Pcm::wait_for_room() {
  // The write that follows reports any error.
  snd_pcm_wait(pcm_.get(), kWaitMs);
}

void Pcm::write_mono(Sound sound) {
  const auto frame_bytes = sample_bytes_ * channels_;
  raw_.assign(sound.size() * frame_bytes, 0);
  for (std::size_t index = 0; index < sound.size() * channels_; ++index) {
    const auto sample = to_pcm16(sound[index / channels_]);
    raw_[(index + 1) * sample_bytes_ - 2] = static_cast<std::uint8_t>(sample);
    raw_[(index + 1) * sample_bytes_ - 1] = static_cast<std::uint8_t>(sample >> 8);
  }
  for (std::size_t done = 0; done < sound.size();) {
    const auto frames = snd_pcm_writei(pcm_.get(), &raw_[done * frame_bytes], sound.size() - done);
    if (progressed(frames)) done += frames;
  }
}

void Pcm::stand_by() {
  if (snd_pcm_state(pcm_.get()) != SND_PCM_STATE_PREPARED) {
    snd_pcm_drop(pcm_.get());
    check(snd_pcm_prepare(pcm_.get()), "restart");
  }
  progress_at_ = now() + kExtraPatienceAtStart;
}

bool Pcm::progressed(long result) {
  if (result > 0) {
    progress_at_ = std::max(progress_at_, now());
    restarted_ = false;
    return true;
  }
  if (result == -EPIPE || result == -ESTRPIPE) {
    ++slips_;
    // It may be this thread that stalled, so the card gets one fresh chance.
    if (!restarted_) progress_at_ = std::max(progress_at_, now());
    restarted_ = true;
    check(snd_pcm_prepare(pcm_.get()), "restart");
    if (direction_ == Direction::kCapture) check(snd_pcm_start(pcm_.get()), "restart");
  } else if (result != 0 && result != -EAGAIN && result != -EINTR) {
    check(result, "use");
  }
  if (now() - progress_at_ > kPatience) fail("{} has stopped (is it still plugged in?)", device_);
  const auto waited_from = now();
  snd_pcm_wait(pcm_.get(), kWaitMs);
  // An unplugged card can claim to be ready for ever.
  if (now() - waited_from < 100us) std::this_thread::sleep_for(1ms);
  return false;
}

Duration Pcm::delay() const {
  snd_pcm_sframes_t frames = 0;
  return snd_pcm_delay(pcm_.get(), &frames) == 0 ? duration_of(std::max(frames, 0L), rate()) : 0us;
}

std::string Pcm::describe() const { return fmt::format("{}, {} Hz", device_, rate_); }

void Pcm::check(long result, const char* verb) const {
  if (result < 0)
    fail("cannot {} {}: {}{}", verb, device_, reason(static_cast<int>(-result)), advice(result));
}

}  // namespace pitlink
