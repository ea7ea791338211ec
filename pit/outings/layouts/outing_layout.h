// The layout that a stored run is read with: its own, with review's changes, under the command
// line's options. An edit applies to that outing alone. A bare log has no layout of its own, and
// like any run under --layout, it uses and edits the pit's. Any thread.
#pragma once

#include "pit/outings/layouts/layout_store.h"
#include "pit/outings/layouts/outing_layout_files.h"

namespace pitlink::pit {

class OutingLayout : public EditableLayout {
 public:
  /// `given` is the command line's, for this run of the program alone.
  OutingLayout(fs::path input, std::string car, Layout given, LayoutStore& store, Saver& saver);

  /// Takes up what has changed on the disk, or in the pit's own layout.
  void refresh();
  /// In place of all that it has. Those that it had stay in the folder.
  void correct_dbc_files(const std::vector<DbcChoice>& files);
  /// Gives up every change that review has made.
  void restore();

  [[nodiscard]] bool is_changed() const;
  /// Where the layout comes from, and what takes the place of its parts.
  [[nodiscard]] std::vector<Remark> account() const;
  /// By name, its pinned and review's layouts with their DBC files, whether saved yet or not.
  [[nodiscard]] std::map<std::string, std::string> added_files() const;
  [[nodiscard]] std::string why_unsaved() const override;

 private:
  struct State {
    OutingLayoutFiles files;
    Layout base;  ///< The outing's own, or else the pit's.
    Layout given;
  };

  /// Null where the pit's layout plays no part.
  [[nodiscard]] std::shared_ptr<CarLayout> todays_layout(bool has_own) const;
  void pin(const KeptLayout& layout);
  void read_files(State& state) const;
  [[nodiscard]] Layout compose(const State& state, const CarLayout* todays) const;
  void save(const Layout& before, const Layout& after) override;
  void save_review(OutingLayoutFiles& files);
  [[nodiscard]] fs::path review_file() const { return input_ / kReviewLayoutName; }

  fs::path input_;
  std::string car_;
  LayoutStore& store_;
  Saver& saver_;
  bool is_folder_;
  bool keeps_its_own_;
  Guarded<State> state_;
  std::shared_ptr<Guarded<std::string>> pin_failure_ = std::make_shared<Guarded<std::string>>();
  std::mutex refreshing_;  ///< For the next.
  std::optional<std::pair<OutingLayoutFiles::Stamp, int>> seen_;
};

}  // namespace pitlink::pit
