// The pit's outings on the page: the list, laps and marks, playing one, and downloads. A page names
// an outing by an id from the list, never by a path. Any thread.
#pragma once

#include "pit/control/controller.h"
#include "pit/outings/analysis/outing_rows.h"
#include "pit/share/rtc/rtc_server.h"
#include "pit/web/export_jobs.h"
#include "pit/web/playback.h"
#include "pit/web/route.h"

namespace pitlink::pit {

class OutingRoutes {
 public:
  static constexpr std::size_t kMostPlaybacks = 3;

  OutingRoutes(Controller& controller, RtcServer& rtc) : controller_(controller), rtc_(rtc) {}

  [[nodiscard]] std::vector<Route> routes();
  /// By an id from the list. Both throw for one that the pit does not have.
  [[nodiscard]] fs::path folder_of(const std::string& id) {
    return stored_row_named(id).here.folder;
  }
  [[nodiscard]] std::shared_ptr<OpenOuting> open(const std::string& id) {
    return controller_.library().open(folder_of(id));
  }
  /// Throws a `Refusal` when this page plays nothing.
  [[nodiscard]] std::shared_ptr<Playback> playback_of(const std::string& viewer);
  void stop_playback(const std::string& viewer);
  void tidy() { exports_.tidy(); }

 private:
  struct Found {
    Time at;
    std::vector<FoundOuting> outings;
  };

  [[nodiscard]] std::vector<OutingRow> rows();
  [[nodiscard]] OutingRow row_named(const std::string& id);
  [[nodiscard]] OutingRow stored_row_named(const std::string& id);
  [[nodiscard]] HttpResponse list();
  [[nodiscard]] HttpResponse remove(const ApiCall& call);
  [[nodiscard]] HttpResponse describe(const ApiCall& call);
  [[nodiscard]] HttpResponse open_playback(const ApiCall& call);
  [[nodiscard]] HttpResponse steer_playback(const ApiCall& call);
  [[nodiscard]] HttpResponse playback_state(const ApiCall& call);
  [[nodiscard]] HttpResponse start_export(const ApiCall& call);
  [[nodiscard]] HttpResponse download(const ApiCall& call);

  Controller& controller_;
  RtcServer& rtc_;
  Guarded<Found> found_;
  std::timed_mutex reading_;  ///< One outing is read at a time, to spare the disk.
  Guarded<std::map<std::string, std::shared_ptr<Playback>>> playbacks_;
  ExportJobs exports_;
};

}  // namespace pitlink::pit
