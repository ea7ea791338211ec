// The stored runs that are open, with the layouts that they draw on. Any thread.
#pragma once

#include "pit/outings/open/open_outing.h"

namespace pitlink::pit {

class Library {
 public:
  /// `given` overrides each run's own layout.
  Library(LayoutStore::Plan layouts, Layout given)
      : layouts_(std::move(layouts), saver_), given_(std::move(given)) {}

  /// The same for all who ask while any holds it. One in a pack is unpacked first. Throws as
  /// `OpenOuting` does.
  [[nodiscard]] std::shared_ptr<OpenOuting> open(const fs::path& path);
  /// Takes up what has changed on the disk, and closes what nobody holds. Call now and then.
  void tend();
  /// Pins to each outing below `root` that has no layout its car's, as that was at the start, and
  /// moves its notes into its folder.
  void pin_earlier_outings(const fs::path& root, const std::stop_token& stop);
  /// Gives each outing these DBC files in place of its own. Throws unless all are saved.
  void correct_dbc_files(const std::vector<fs::path>& outings, const std::vector<DbcChoice>& files);

  [[nodiscard]] LayoutStore& layouts() { return layouts_; }
  [[nodiscard]] Saver& saver() { return saver_; }

 private:
  Saver saver_;
  LayoutStore layouts_;
  Layout given_;
  Guarded<std::map<fs::path, std::shared_ptr<OpenOuting>>> open_;
};

}  // namespace pitlink::pit
