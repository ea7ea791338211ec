#include "common/outing/interleaver.h"

#include <utility>

namespace pitlink {

void Interleaver::pour(const Intake::Batch& batch, const Sink& sink) {
  if (!batch.sound[0].empty()) {
    if (!encoders_[0] || batch.sound_at != input_end_) {
      drain(sink);
      for (auto& encoder : encoders_) encoder = make_mp3_encoder(kSoundRate);
      next_frame_at_ =
          batch.sound_at - std::chrono::floor<std::chrono::milliseconds>(encoders_[0]->delay());
    }
    encoders_[0]->push(batch.sound[0]);
    encoders_[1]->push(batch.sound[1]);
    input_end_ = batch.sound_at + duration_of(batch.sound[0]);
  }
  for (const auto& picture : batch.pictures) {
    pour_sound(picture.at, sink);
    sink(picture);
  }
  pour_sound(Duration::max(), sink);
}

void Interleaver::drain(const Sink& sink) {
  while (encoders_[0] && next_frame_at_ < input_end_) {
    for (auto& encoder : encoders_) encoder->push(Block{});
    pour_sound(input_end_, sink);
  }
  encoders_ = {};
}

void Interleaver::pour_sound(Duration limit, const Sink& sink) {
  while (encoders_[0] && next_frame_at_ < limit) {
    // At a constant bitrate, both encoders finish their frames together.
    const std::array frames{encoders_[0]->pop(), encoders_[1]->pop()};
    if (!frames[0]) return;
    packet_.at = std::exchange(next_frame_at_, next_frame_at_ + kSoundFrame);
    for (const auto track : {Track::kDriver, Track::kPit}) {
      const auto frame = frames.at(static_cast<std::size_t>(track)).value_or(ByteView());
      packet_.track = track;
      packet_.data.assign(frame.begin(), frame.end());
      if (!frame.empty()) sink(packet_);
    }
  }
}

}  // namespace pitlink
