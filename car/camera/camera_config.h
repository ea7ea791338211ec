// How the cameras are to be run.
#pragma once

#include <string>
#include <vector>

#include "car/camera/mounting.h"
#include "common/sys/file.h"

namespace pitlink::car {

enum class TvStandard : std::uint8_t { kAuto, kPal, kNtsc, kSecam };
/// What to do with the two fields of an interlaced frame, which show different moments.
enum class Fields : std::uint8_t { kBlend, kOne };

struct CameraConfig {
  std::string source = "auto";
  Size size;                 ///< Empty for the largest up to 720p that runs at full rate.
  std::uint32_t format = 0;  ///< V4L2's; 0 for the cheapest.
  double fps = 0;            ///< 0 for 30, unless the pit asks for more.
  std::string input = "auto";
  TvStandard standard = TvStandard::kAuto;
  Fields fields = Fields::kBlend;
  bool only_read = false;
  bool prefer_compressed = false;  ///< Once USB has lacked the bandwidth for raw frames.
  Mounting mounting;
};

struct CamerasConfig {
  std::vector<CameraConfig> each;
  fs::path controls_file;
  bool loop = false;  ///< A file is played again and again.
  bool recorded = false;
};

}  // namespace pitlink::car
