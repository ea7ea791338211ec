// The stored runs that are open, with the layouts that they draw on. Any thread.
#pragma once

#include "pit/outings/open/open_outing.h"

namespace pitlink::pit {

class Library {
 public:
  Library(LayoutStore::Plan layouts, OutingLayout::Plan outings)
      : layouts_(std::move(layouts), saver_), plan_(std::move(outings)) {}

  /// The same for all who ask while any holds it. Throws as `OpenOuting` does.
  [[nodiscard]] std::shared_ptr<OpenOuting> open(const fs::path& input);
  /// Takes up what has changed on the disk, and closes what nobody holds. Call now and then.
  void tend();

  [[nodiscard]] LayoutStore& layouts() { return layouts_; }
  [[nodiscard]] Saver& saver() { return saver_; }

 private:
  Saver saver_;
  LayoutStore layouts_;
  OutingLayout::Plan plan_;
  Guarded<std::map<fs::path, std::shared_ptr<OpenOuting>>> open_;
};

}  // namespace pitlink::pit
