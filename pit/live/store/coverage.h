// Knows which moments of an outing the files in the pit's folder show. It goes by what is on the
// disk, so a restart of the pit changes nothing. Not thread-safe.
#pragma once

#include <map>

#include "common/outing/outing_files.h"
#include "pit/live/store/stretches.h"

namespace pitlink::pit {

class Coverage {
 public:
  /// Reads only what is new since the last call.
  void update(const fs::path& folder);

  /// Where pictures came live without a pause.
  [[nodiscard]] Stretches live(int camera) const;
  /// What the pit has of the car's own recording, in whole segments and in fills.
  [[nodiscard]] Stretches copied(int camera) const;
  /// The parts of that without pictures.
  [[nodiscard]] Stretches paused(int camera) const;
  /// What came live at under half the pixels of the largest picture, the smallest first.
  [[nodiscard]] std::vector<Stretches> small(int camera) const;
  [[nodiscard]] std::int64_t bytes_in_fills(const OutingFile& segment) const;

 private:
  struct Scan {
    OutingFile segment;
    bool fill = false;
    std::int64_t file_size = 0;
    std::int64_t next_cluster = 0;
    Size size;
    Stretches shown;
    Stretches
        pictured;  ///< Of the car's files, which go on with sound while the camera gives nothing.
  };

  static void read_on(const fs::path& path, Scan& scan);
  [[nodiscard]] Stretches shown_by(Origin origin, int camera, Duration reach) const;

  std::map<std::string, Scan> scans_;
  std::map<OutingFile, std::int64_t> bytes_in_fills_;
};

}  // namespace pitlink::pit
