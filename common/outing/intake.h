// What waits for the disk. The capture threads add to it; the disk's thread takes from it, some
// way behind the present, in the order of time. Not thread-safe.
#pragma once

#include "common/outing/soundtrack.h"
#include "common/outing/track_packet.h"

namespace pitlink {

class Intake {
 public:
  struct Snapshot {
    Duration at{};
    Bytes jpeg;
  };

  /// One turn's work for the disk.
  struct Batch {
    std::vector<TrackPacket> pictures;
    Duration sound_at{};
    std::array<std::vector<float>, 2> sound;  ///< By `Track`; of one length.
    std::vector<Snapshot> snapshots;
    std::string event_lines;
  };

  /// When the queue is full, pictures are dropped up to the next key frame that fits.
  void add_picture(Duration at, const CodedPicture& picture, double fps);
  void add_sound(Track track, Duration at, Sound sound);
  void add_snapshot(Duration at, ByteView jpeg);
  void add_event_line(std::string_view line);

  /// Replaces `batch` with everything up to `horizon`, and reuses its memory.
  void take(Duration horizon, Batch& batch);

  [[nodiscard]] std::int64_t dropped_pictures() const { return dropped_; }

 private:
  void note_input(Duration at);

  std::deque<TrackPacket> pictures_;
  std::array<std::size_t, kMaxCameras> picture_bytes_{};
  std::array<bool, kMaxCameras> dropping_{};
  std::int64_t dropped_ = 0;
  std::vector<Bytes> spare_buffers_;

  std::array<Soundtrack, 2> soundtracks_;
  Duration sound_at_{};
  std::optional<Duration> last_input_;

  std::vector<Snapshot> snapshots_;
  std::string event_lines_;
};

}  // namespace pitlink
