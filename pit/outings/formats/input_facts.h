// What an export says about an outing or a bare log, apart from its samples. Any thread.
#pragma once

#include "pit/outings/formats/export_job.h"

namespace pitlink::pit {

struct InputFacts {
  std::string car;   ///< For a bare log, the file's name.
  std::string name;  ///< Of the outing's folder, or of the file.
  /// When its time 0 was. Where nothing says, the time at which the file was last written.
  WallTime started;
  bool dated = false;
  bool has_gps = false;
  bool by_cars_clock = false;  ///< Which nothing vouches for.
  bool has_exact_start = false;

  /// Empty for a date that can be believed.
  [[nodiscard]] std::string doubt_about_date() const {
    if (!dated) return "the input has no date, so it is taken to begin when it was last written";
    return by_cars_clock
               ? "the date is by the car's own clock, which no GPS and no pit has confirmed"
               : "";
  }
};
[[nodiscard]] InputFacts describe_input(const fs::path& input);

struct ExportFacts : InputFacts {
  std::string driver;          ///< The job's, or else that of the outing's notes.
  std::string venue;           ///< The job's, or else the saved track's name.
  std::vector<Lap> laps;       ///< Those that lie whole within the range.
  std::vector<Event> moments;  ///< The marks and alarms within it.
};
[[nodiscard]] ExportFacts describe_export(const ExportJob& job);

}  // namespace pitlink::pit
