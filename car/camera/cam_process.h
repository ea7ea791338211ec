// One run of libcamera's `cam` program. For one thread.
//
// libcamera has no stable binary interface, and Debian and Raspberry Pi OS each have several
// versions. Its program always fits the library that is installed, and can crash alone.
#pragma once

#include <stop_token>

#include "common/sys/child.h"
#include "common/sys/file.h"

namespace pitlink::car {

class CamProcess {
 public:
  /// The names under which `cam` finds our pipe for its frames, and the script.
  static constexpr const char* kFramesPath = "/proc/self/fd/3";
  static constexpr const char* kScriptPath = "/proc/self/fd/4";

  /// Throws when `cam` is not installed.
  explicit CamProcess(std::vector<std::string> arguments, std::string_view script = {});

  /// Waits until it has printed or written something, and takes that in.
  void wait(Duration timeout);
  /// The oldest whole line that has not been taken yet.
  [[nodiscard]] std::optional<std::string> take_line();
  /// Has closed its output, of which every line has been taken.
  [[nodiscard]] bool ended() const { return ended_ && text_.empty(); }
  /// The first reason that it has given for a failure, after ": ". Or empty.
  [[nodiscard]] std::string complaint() const {
    return complaint_.empty() ? "" : ": " + complaint_;
  }
  void forget_complaint() { complaint_.clear(); }

  /// What it has written and we have not discarded: at least each frame whose line has been taken.
  [[nodiscard]] ByteView written() const { return ByteView(frames_).first(filled_); }
  void discard(std::size_t bytes);

 private:
  void read_text();
  void read_frames();

  Descriptor text_pipe_;
  Descriptor frame_pipe_;
  std::optional<Child> child_;
  std::string text_;
  std::string complaint_;
  bool ended_ = false;
  Bytes frames_;
  std::size_t filled_ = 0;
};

/// Runs `cam` to its end, and returns its lines. Throws when it hangs.
[[nodiscard]] std::vector<std::string> ask_cam(std::vector<std::string> arguments,
                                               const std::stop_token& stop);

}  // namespace pitlink::car
