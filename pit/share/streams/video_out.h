// Writes each new picture as YUV4MPEG2, on a thread of its own. A slow reader skips, alone.
#pragma once

#include "common/sys/bounded_queue.h"
#include "common/sys/file.h"
#include "common/sys/worker.h"
#include "common/video/scaler.h"

namespace pitlink::pit {

/// Opens a file for one of the pit's outputs; "-" is standard output.
[[nodiscard]] Descriptor open_output(const std::string& name);

class VideoOut {
 public:
  /// An empty `size` takes the camera's, as the first picture tells it.
  VideoOut(const std::string& name, Size size, double fps);

  void push(const Picture& picture) { pictures_.push(picture); }

 private:
  void run(const std::stop_token& stop);

  std::string name_;
  Descriptor out_;
  Size size_;
  double fps_;
  // Room for the few pictures that arrive together after TCP has repaired a loss.
  BoundedQueue<Picture> pictures_{3};
  std::jthread thread_;
};

}  // namespace pitlink::pit
