#include "common/outing/intake.h"

#include <utility>

namespace pitlink {
namespace {

// For each camera, about twenty seconds of 720p: four times the worst stall of a cheap stick.
constexpr std::size_t kMaxPictureBytes = 24 << 20;
constexpr std::size_t kMaxSnapshots = 32;
constexpr std::size_t kMaxEventBytes = 1 << 20;
constexpr std::size_t kSpareBuffers = 32;
// Silence is recorded through gaps up to this long. After that the recording pauses.
constexpr Duration kPauseAfter = 6s;
constexpr Duration kLongestBatch = 30s;
// Sound is taken in whole milliseconds, which are whole samples.
constexpr Duration whole(Duration time) {
  return std::chrono::floor<std::chrono::milliseconds>(time);
}

}  // namespace

void Intake::add_picture(Duration at, const CodedPicture& picture, double fps) {
  auto& dropping = dropping_.at(picture.camera - 1);
  auto& held = picture_bytes_.at(picture.camera - 1);
  dropping = held + picture.data.size() > kMaxPictureBytes || (dropping && !picture.key);
  if (dropping) {
    ++dropped_;
    return;
  }
  note_input(at);
  Bytes data;
  if (!spare_buffers_.empty()) {
    data = std::move(spare_buffers_.back());
    spare_buffers_.pop_back();
  }
  data.assign(picture.data.begin(), picture.data.end());
  held += data.size();
  // Each camera's frames stay in their order; those of different cameras are merged by time.
  auto place = pictures_.end();
  while (place != pictures_.begin() && place[-1].camera != picture.camera && place[-1].at > at)
    --place;
  pictures_.insert(place, {Track::kVideo,
                           at,
                           picture.key,
                           {picture.codec, picture.size, picture.shape, fps},
                           std::move(data),
                           picture.camera});
}

void Intake::add_sound(Track track, Duration at, Sound sound) {
  note_input(at);
  last_input_ = std::max(last_input_.value_or(at), at + duration_of(sound));
  soundtracks_.at(static_cast<std::size_t>(track)).add(at, sound);
}

void Intake::add_snapshot(Duration at, ByteView jpeg) {
  if (snapshots_.size() < kMaxSnapshots) snapshots_.push_back({at, {jpeg.begin(), jpeg.end()}});
}

void Intake::add_event_line(std::string_view line) {
  if (event_lines_.size() < kMaxEventBytes) event_lines_ += line;
}

void Intake::note_input(Duration at) {
  if (!last_input_ || sound_at_ >= whole(*last_input_ + kPauseAfter))
    sound_at_ = std::max(sound_at_, whole(at));
  last_input_ = std::max(last_input_.value_or(at), at);
}

void Intake::take(Duration horizon, Batch& batch) {
  for (auto& written : batch.pictures) {
    if (spare_buffers_.size() < kSpareBuffers) spare_buffers_.push_back(std::move(written.data));
  }
  batch.pictures.clear();
  for (; !pictures_.empty() && pictures_.front().at <= horizon; pictures_.pop_front()) {
    picture_bytes_.at(pictures_.front().camera - 1) -= pictures_.front().data.size();
    batch.pictures.push_back(std::move(pictures_.front()));
  }

  const auto end = last_input_ ? whole(std::min(horizon, *last_input_ + kPauseAfter)) : sound_at_;
  batch.sound_at = std::max(sound_at_, end - kLongestBatch);
  sound_at_ = std::max(batch.sound_at, end);
  for (std::size_t track = 0; track < soundtracks_.size(); ++track) {
    batch.sound.at(track).resize(static_cast<std::size_t>(samples_in(sound_at_ - batch.sound_at)));
    soundtracks_.at(track).skip_to(batch.sound_at);
    soundtracks_.at(track).take(batch.sound.at(track));
  }

  batch.snapshots = std::exchange(snapshots_, {});
  batch.event_lines = std::exchange(event_lines_, {});
}

}  // namespace pitlink
