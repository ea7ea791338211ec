#include "common/outing/segmenter.h"

namespace pitlink {
namespace {

// Far below FAT32's 4 GiB, whatever the bitrate and the length asked for.
constexpr std::int64_t kLargestSegment = std::int64_t{1} << 30;
// Held any longer, sound would be lost to a power cut.
constexpr Duration kWaitForPicture = 400ms;
// With no picture for this long, no key frame is coming to cut at.
constexpr Duration kPicturesEnded = 2s;
// The first sound of a segment may come out of its encoder this long after the first picture.
constexpr Duration kSoundLag = 100ms;

}  // namespace

Segmenter::Segmenter(fs::path folder, OutingFile series, Duration length)
    : folder_(std::move(folder)), file_(series), length_(length) {
  for (const auto& file : list_outing_files(folder_)) {
    if (file.kind == file_.kind && file.origin == file_.origin && file.camera == file_.camera)
      file_.number = file.number;
  }
}

void Segmenter::write(const TrackPacket& packet) {
  packet.track == Track::kVideo ? write_picture(packet) : write_sound(packet);
}

void Segmenter::write_picture(const TrackPacket& packet) {
  const bool fits = writer_ && writer_->video() == packet.format;
  const bool ends = !fits || due(packet.at);
  // A segment that is merely long can wait for the next key frame that comes anyway.
  wants_key_frame_ = !fits || cut_pending();
  picture_at_ = packet.at;
  if (ends && packet.key) {
    wants_key_frame_ = false;
    start(&packet);
  } else if (!fits) {
    ++skipped_;
    return;
  }
  writer_->write(packet);
}

void Segmenter::write_sound(const TrackPacket& packet) {
  if (writer_ && packet.track == Track::kDriver) {
    const bool after_pause = packet.at - std::max(sound_at_, writer_->start()) > kPicturesEnded;
    if (after_pause || (due(packet.at) && packet.at - picture_at_ > kPicturesEnded)) end_segment();
  }
  sound_at_ = packet.at;
  if (writer_) return writer_->write(packet);
  early_sound_.push_back(packet);
  if (packet.track == Track::kPit && packet.at - early_sound_.front().at > kWaitForPicture)
    start(nullptr);
}

bool Segmenter::due(Duration at) const {
  return at - writer_->start() >= length_ || writer_->size() > kLargestSegment ||
         (cut_pending() && at >= cut_from_);
}

bool Segmenter::cut_pending() const {
  return writer_ && cut_from_ && writer_->start() + kSoundLag < *cut_from_;
}

void Segmenter::start(const TrackPacket* first_picture) {
  const bool follows = writer_ != nullptr && sound_at_ + kSoundLag > picture_at_;
  end_segment();
  // The segment starts with its earliest packet, which may be sound that is still to come.
  auto at = early_sound_.empty() ? picture_at_ : early_sound_.front().at;
  if (first_picture != nullptr)
    at = std::min(at, follows ? std::min(picture_at_, sound_at_ + kSoundFrame) : picture_at_);
  ++file_.number;
  writer_ = std::make_unique<SegmentWriter>(folder_ / file_.name(), at, first_picture);
  for (const auto& sound : std::exchange(early_sound_, {})) writer_->write(sound);
}

void Segmenter::end_segment() {
  if (!writer_) return;
  closed_bytes_ += writer_->size();
  std::exchange(writer_, nullptr)->close();
}

void Segmenter::sync() {
  if (writer_) writer_->sync();
}

void Segmenter::close() {
  if (!early_sound_.empty()) start(nullptr);
  end_segment();
}

}  // namespace pitlink
