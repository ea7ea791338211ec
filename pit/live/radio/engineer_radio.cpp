#include "pit/live/radio/engineer_radio.h"

namespace pitlink::pit {
namespace {

// People start to speak as they press, and let go within their last word.
constexpr VoiceSender::Margins kMargins{30ms, 100ms};

}  // namespace

EngineerRadio::EngineerRadio(const RadioDevices& devices, Controls controls, VoiceFormat format,
                             Channel& channel, Taps taps)
    : channel_(channel), taps_(std::move(taps)), controls_(controls), format_(format) {
  use(devices);
}

void EngineerRadio::use(const RadioDevices& devices) {
  devices_.with([&](Devices& open) {
    if (devices.microphone != open.names.microphone) {
      open.microphone.emplace("microphone", devices.microphone, devices.loop,
                              std::bind_front(&EngineerRadio::on_microphone, this));
    }
    if (devices.speaker != open.names.speaker)
      open.speaker.emplace(devices.speaker, std::bind_front(&EngineerRadio::fill_speaker, this));
    open.names = devices;
  });
}

void EngineerRadio::set(Controls controls) {
  outgoing_.with([&](Outgoing& outgoing) {
    // One person's call does not run on into another's.
    if (controls.from_afar != controls_.get().from_afar) {
      outgoing.sender.finish();
      outgoing.sender.forget_lead_in();
      outgoing.from_afar.clear();
      judge_.with([&](CallJudge& judge) { judge.note_spoken(outgoing.sender.spoken(), now()); });
    }
    controls_.set(controls);
  });
}

void EngineerRadio::say(Outgoing& outgoing, const Block& block, Time captured, bool keyed) {
  microphone_level_.add(block, now());
  if (outgoing.sender.add(block, captured, keyed, format_.get(), kMargins))
    taps_.on_spoken(captured, block);
}

void EngineerRadio::on_microphone(const StereoBlock* block) {
  outgoing_.with([&](Outgoing& outgoing) {
    const auto controls = controls_.get();
    if (controls.from_afar) return;
    if (block == nullptr) {
      outgoing.sender.finish();
    } else {
      say(outgoing, block->mono(), block->captured, controls.speaking);
    }
    judge_.with([&](CallJudge& judge) { judge.note_spoken(outgoing.sender.spoken(), now()); });
  });
}

void EngineerRadio::speak_from_afar(Sound sound) {
  // The stamps run on evenly through a network's jitter, and start afresh after a real gap.
  constexpr Duration kMostJitter = 120ms;
  outgoing_.with([&](Outgoing& outgoing) {
    auto& waiting = outgoing.from_afar;
    waiting.insert(waiting.end(), sound.begin(), sound.end());
    const auto began = now() - duration_of(waiting);
    if (std::chrono::abs(began - outgoing.from_afar_at) > kMostJitter)
      outgoing.from_afar_at = began;
    for (Block block{}; waiting.size() >= block.size(); outgoing.from_afar_at += kBlockDuration) {
      std::copy_n(waiting.begin(), block.size(), block.begin());
      waiting.erase(waiting.begin(), waiting.begin() + block.size());
      say(outgoing, block, outgoing.from_afar_at, true);
    }
    judge_.with([&](CallJudge& judge) { judge.note_spoken(outgoing.sender.spoken(), now()); });
  });
}

void EngineerRadio::forget_calls() {
  driver_voice_.forget();
  judge_.with([](CallJudge& judge) { judge.start_session(); });
}

void EngineerRadio::note_link(bool up) {
  judge_.with([&](CallJudge& judge) { judge.note_link(up, now()); });
}

void EngineerRadio::note_status(const Status& status) {
  const auto round_trip = channel_.state().round_trip;
  judge_.with([&](CallJudge& judge) { judge.note_status(status, round_trip, now()); });
}

void EngineerRadio::receive_voice(ByteView message) {
  driver_voice_.receive(message, channel_.state().peer_clock_offset, [&](Time at, Sound sound) {
    received_level_.add(sound, now());
    last_call_.with([&](LastCall& call) { call.add(sound, at); });
    taps_.on_received(message, at, sound);
  });
}

void EngineerRadio::replay_last_call() {
  auto sound = last_call_.with([](const LastCall& call) { return call.sound(); });
  replay_.with([&](OneShot& replay) { replay.start(std::move(sound)); });
}

void EngineerRadio::overhear(Block& block) {
  Block own{};
  gather(own);
  std::ranges::transform(block, own, block.begin(), std::plus());
}

void EngineerRadio::gather(Block& block) {
  const auto controls = controls_.get();
  driver_voice_.mix_into(block);
  replay_.with([&](OneShot& replay) { replay.mix_into(block); });
  if (controls.speaking && !controls.duplex) block.fill(0);
  check_.mix_into(block);
  if (taps_.mix_into_speaker) taps_.mix_into_speaker(block);
}

void EngineerRadio::fill_speaker(Block& block) {
  gather(block);
  const auto gain = static_cast<float>(controls_.get().volume_percent) / 100;
  for (auto& sample : block) sample *= gain;
  limiter_.apply(block);
}

RadioState EngineerRadio::state() const {
  return {.microphone = devices_.with([](const Devices& open) {
            return open.microphone ? open.microphone->health() : Health{};
          }),
          .speaker = devices_.with(
              [](const Devices& open) { return open.speaker ? open.speaker->health() : Health{}; }),
          .speaking = controls_.get().speaking,
          .from_afar = controls_.get().from_afar,
          .microphone_level = microphone_level_.level(now()),
          .received_level = received_level_.level(now()),
          .heard = driver_voice_.heard(),
          .buffered = driver_voice_.depth(),
          .has_last_call = last_call_.with([](const LastCall& call) { return !call.empty(); }),
          .check = check_.result()};
}

}  // namespace pitlink::pit
