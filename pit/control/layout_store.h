// The layouts that the live view and review share, in the window and on the page: one for each
// car, and the saved tracks. Any thread.
#pragma once

#include <atomic>
#include <functional>

#include "common/sys/file_version.h"
#include "common/sys/guarded.h"
#include "pit/control/layout_files.h"

namespace pitlink::pit {

/// Where a car is not named, each call means the chosen one.
class LayoutStore {
 public:
  using Edit = std::function<void(Layout&)>;

  /// A damaged layout of the pit's own is put aside.
  explicit LayoutStore(Options options);

  void choose_car(const std::string& car);
  [[nodiscard]] std::string chosen_car() const { return chosen_.get(); }

  [[nodiscard]] DataSetup setup(const std::string& car = "") const;
  /// Rises with each change, of any car's or of the tracks.
  [[nodiscard]] int version() const { return version_; }
  /// With the last save, the DBC files, the expressions and the limits.
  [[nodiscard]] std::vector<std::string> problems(const std::string& car = "") const;

  /// Each change is saved. Throws, and changes nothing, when it brings a wrong expression or a
  /// limit that can never be met.
  void change(const Edit& edit, const std::string& car = "");
  /// Takes a whole layout, whatever is wrong in it.
  void replace(const Layout& layout, const std::string& car = "");
  /// For files that have been edited since.
  void reload_files(const std::string& car = "");
  /// Reads the layouts that another pit or an editor has saved since, which the next change here
  /// would else write over.
  void take_up_saves_of_others();
  /// Puts back the lines from before they were last changed.
  void undo_lines(const std::string& car = "");
  [[nodiscard]] bool can_undo_lines(const std::string& car = "") const;

  /// In place of the one with the same lines, and as the one last driven.
  void save_track(SavedTrack track);
  void forget_track(const Gates& gates);

 private:
  struct State {
    fs::path file;
    std::optional<FileVersion> file_version;  ///< As it was last read or written here.
    DataSetup setup;
    std::vector<std::string> problems;
    std::vector<Gates> earlier_lines;
  };

  [[nodiscard]] std::shared_ptr<const State> state_of(const std::string& car) const;
  [[nodiscard]] State load(const fs::path& file) const;
  [[nodiscard]] State with_layout(State state, Layout layout) const;
  void keep(State state, bool save);
  void change_tracks(const std::function<void(std::vector<SavedTrack>&)>& edit);

  Options options_;
  fs::path first_file_;
  /// Held while files are read and written, which no reader of a loaded layout waits for.
  mutable std::recursive_mutex changing_;
  mutable Guarded<std::map<std::string, fs::path>> files_;  ///< By car.
  mutable Guarded<std::map<fs::path, std::shared_ptr<const State>>> states_;
  Guarded<std::string> chosen_;
  Guarded<Tracks> tracks_;
  std::atomic<int> version_ = 0;
};

}  // namespace pitlink::pit
