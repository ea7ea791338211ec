// One car's layout of today, and the file that it is kept in. Any thread.
#pragma once

#include "common/sys/file_version.h"
#include "common/sys/saver.h"
#include "pit/outings/layouts/editable_layout.h"

namespace pitlink::pit {

class CarLayout : public EditableLayout {
 public:
  /// `given` is the command line's, which is added to whatever the file says.
  CarLayout(fs::path file, Layout given, Saver& saver)
      : file_(std::move(file)), given_(std::move(given)), saver_(saver) {}

  /// Starts with `otherwise` while there is no file. Throws on a file that cannot be read.
  void load(const Layout& otherwise, Tracks tracks, std::vector<std::string> problems);
  void start_with(const Layout& layout, Tracks tracks, std::vector<std::string> problems);
  /// Reads what another pit or an editor has saved since, which the next change here would else
  /// write over. For one thread.
  void take_up_saves_of_others();
  using EditableLayout::set_tracks;

  /// As it was before any change here.
  [[nodiscard]] const DataSetup& as_loaded() const { return as_loaded_; }
  /// Whether somebody has chosen what it means for this car, even if they have taken all out. One
  /// that is blank, or a copy of another car's, is a makeshift.
  [[nodiscard]] bool is_chosen() const;
  [[nodiscard]] const fs::path& file() const { return file_; }
  [[nodiscard]] std::string why_unsaved() const override { return saver_.problem(file_); }

 private:
  void save(const Layout& before, const Layout& after) override;

  fs::path file_;
  Layout given_;
  Saver& saver_;
  DataSetup as_loaded_;
  std::atomic<bool> meaning_edited_ = false;
  /// As the file was last read or written here.
  std::shared_ptr<Guarded<std::optional<FileVersion>>> file_version_ =
      std::make_shared<Guarded<std::optional<FileVersion>>>();
};

}  // namespace pitlink::pit
