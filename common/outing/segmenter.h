// Cuts a stream of packets into segment files, with nothing lost or repeated at the joins.
// For one thread.
#pragma once

#include <deque>

#include "common/outing/outing_files.h"
#include "common/outing/segment_writer.h"

namespace pitlink {

class Segmenter {
 public:
  /// Numbers its segments on from those of `series` that the folder already holds.
  Segmenter(fs::path folder, OutingFile series, Duration length);

  void write(const TrackPacket& packet);
  void sync();
  /// Ends the open segment at the first key frame from `at` on.
  void cut_from(std::optional<Duration> at) { cut_from_ = at; }
  /// True while the open segment holds something from before that time.
  [[nodiscard]] bool cut_pending() const;
  void close();

  /// True while a segment cannot start or end for want of a key frame.
  [[nodiscard]] bool wants_key_frame() const { return wants_key_frame_; }
  /// How many pictures were left out for that reason since the last call.
  [[nodiscard]] std::int64_t take_skipped() { return std::exchange(skipped_, 0); }
  [[nodiscard]] std::int64_t bytes_written() const {
    return closed_bytes_ + (writer_ ? writer_->size() : 0);
  }

 private:
  void write_picture(const TrackPacket& packet);
  void write_sound(const TrackPacket& packet);
  [[nodiscard]] bool due(Duration at) const;
  void start(const TrackPacket* first_picture);
  void end_segment();

  fs::path folder_;
  OutingFile file_;
  Duration length_;
  std::unique_ptr<SegmentWriter> writer_;
  std::deque<TrackPacket> early_sound_;  ///< Waits to see whether a picture follows.
  std::optional<Duration> cut_from_;
  Duration picture_at_{};
  Duration sound_at_{};
  bool wants_key_frame_ = false;
  std::int64_t closed_bytes_ = 0;
  std::int64_t skipped_ = 0;
};

}  // namespace pitlink
