// The pit's layouts of today, one for each car, and the saved tracks. Any thread.
#pragma once

#include "pit/outings/layouts/car_layout.h"

namespace pitlink::pit {

class LayoutStore {
 public:
  /// What becomes of the layouts and tracks among the user's settings.
  enum class Saved : std::uint8_t { kIgnored, kRead, kKept };
  struct Plan {
    Saved saved = Saved::kKept;
    fs::path file;  ///< One for all cars, in place of their own.
    Layout given;   ///< What the command line adds to each.
  };

  /// Of the files that it keeps, it puts aside one that is damaged. Any other throws.
  LayoutStore(Plan plan, Saver& saver);

  /// Reads it from the disk the first time. Without a name, that of the chosen car.
  [[nodiscard]] std::shared_ptr<CarLayout> of(const std::string& car = "");
  /// Gives layout.json to this car, unless another has it.
  void settle_files(const std::string& car);
  void choose_car(const std::string& car);
  [[nodiscard]] std::string chosen_car() const { return chosen_.get(); }
  [[nodiscard]] const Plan& plan() const { return plan_; }
  /// For one thread.
  void take_up_saves_of_others();

  [[nodiscard]] Tracks tracks() const { return tracks_.get(); }
  /// In place of the one with the same lines, and as the one last driven.
  void save_track(SavedTrack track);
  void forget_track(const Gates& gates);

 private:
  using TrackEdit = std::function<void(std::vector<SavedTrack>&)>;

  [[nodiscard]] std::shared_ptr<CarLayout> load(const fs::path& file);
  void change_tracks(const TrackEdit& edit);

  Plan plan_;
  Saver& saver_;
  std::vector<std::string> track_problems_;
  std::recursive_mutex loading_;  ///< No reader of a loaded layout waits for it.
  Guarded<std::map<std::string, std::shared_ptr<CarLayout>>> by_car_;
  Guarded<std::map<fs::path, std::shared_ptr<CarLayout>>> by_file_;
  Guarded<std::string> chosen_;
  Guarded<Tracks> tracks_;
  std::shared_ptr<Guarded<std::vector<TrackEdit>>> unsaved_track_edits_ =
      std::make_shared<Guarded<std::vector<TrackEdit>>>();
};

}  // namespace pitlink::pit
