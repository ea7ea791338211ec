// The running car: its devices, its recording and its line to the pit, joined up.
#pragma once

#include "car/camera/cameras.h"
#include "car/display/display.h"
#include "car/live/live_pictures.h"
#include "car/net/pit_line.h"
#include "car/net/reporter.h"
#include "car/radio/driver_radio.h"
#include "car/sensors/sensors.h"
#include "car/store/copy_service.h"
#include "car/store/given_layout.h"
#include "car/system/board_watch.h"
#include "proto/outage_log.h"

namespace pitlink::car {

class Car : private PitLine::Listener {
 public:
  explicit Car(const Config& config);
  ~Car() override;

 private:
  void on_pit_arrived() override;
  void on_pit_left() override;
  void on_message(Id id, ByteView message) override;
  void on_tick(const std::string& local_address) override;

  void on_frame(const CameraFrame& frame);
  [[nodiscard]] FrameDemand demand(int camera, Time captured, double camera_fps) const;
  void apply(Settings settings);
  void obey(const Command& command);
  void report_applied(bool answer);
  void report_outing();
  void note_link(const std::vector<OutageLog::Change>& changes);

  // Each part is declared after those that it feeds, so that it stops before them.
  Time origin_ = now();
  Manifest manifest_;
  bool listens_everywhere_;
  PitLine line_;
  std::unique_ptr<Recording> recording_;
  OutingClock clock_;
  CopyService copy_service_;
  GivenLayout layout_{line_.channel(), recording_.get()};
  LivePictures live_;
  LivePictures inset_;
  Display display_;
  DriverRadio radio_;
  Cameras cameras_;
  Sensors sensors_;

  // For the network thread.
  Reporter reporter_{line_.channel()};
  OutingNotice outing_;
  Settings settings_;
  std::string refusal_;
  bool lacks_camera_ = false;
  OutageLog outages_;
  BoardWatch board_;
  std::jthread announcer_;
};

}  // namespace pitlink::car
