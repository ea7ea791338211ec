// Records what reaches the pit live, into the outing's folder and on the outing's clock. Any
// thread.
#pragma once

#include "common/net/channel.h"
#include "common/outing/recorder.h"
#include "pit/live/store/pit_folder.h"
#include "proto/command.h"

namespace pitlink::pit {

class LiveRecording {
 public:
  /// An empty `root` records nothing.
  LiveRecording(fs::path root, const Channel& channel);
  ~LiveRecording();

  /// Closes what was recorded in a session that is over.
  void end_session();
  /// Starts on a new outing, or learns the number of the present one.
  void follow(const std::string& car_name, const OutingNotice& notice);

  /// Stamped on the car's clock. True when the recording cannot go on without a key frame.
  [[nodiscard]] bool add_picture(const CodedPicture& picture, double camera_fps);
  /// Packed readings. False when they must be offered again, as the outing or the disk is not
  /// ready.
  [[nodiscard]] bool add_readings(ByteView packed);
  /// These are on the pit's clock.
  void add_sound(Track track, Time at, Sound sound);
  void add_event(Event::Kind kind, Time at);
  /// On the outing's clock.
  void add_event(const Event& event);

  void set_layout(const NumberedLayout& layout);

  /// How far into the outing a moment on the pit's clock is.
  [[nodiscard]] std::optional<Duration> outing_time(Time at) const;
  /// A stamp past this is wrong, and would hold up all that comes after it.
  [[nodiscard]] Duration latest_stamp() const;
  [[nodiscard]] bool is_on() const { return !root_.empty(); }
  [[nodiscard]] RecordingState state() const;
  /// Empty until there is one.
  [[nodiscard]] fs::path folder() const;

 private:
  class Outing;

  fs::path root_;
  const Channel& channel_;
  Guarded<std::unique_ptr<Outing>> outing_;
  std::jthread closer_;
};

}  // namespace pitlink::pit
