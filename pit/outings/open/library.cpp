#include "pit/outings/open/library.h"

namespace pitlink::pit {

std::shared_ptr<OpenOuting> Library::open(const fs::path& input) {
  std::error_code ignored;
  const auto key = fs::weakly_canonical(input, ignored) / "";
  auto outing =
      open_.with([&](const auto& all) { return all.contains(key) ? all.at(key) : nullptr; });
  if (outing) {
    outing->layout().refresh();
    return outing;
  }
  outing = std::make_shared<OpenOuting>(input, plan_, layouts_);
  return open_.with([&](auto& all) { return all.try_emplace(key, outing).first->second; });
}

void Library::tend() {
  // Closing one waits for its reader, and so happens outside the lock.
  const auto were_open = open_.with([](auto& all) {
    auto before = all;
    std::erase_if(all, [](const auto& entry) { return entry.second.use_count() == 2; });
    return before;
  });
  for (const auto& [key, outing] : were_open) {
    if (outing.use_count() > 1) outing->layout().refresh();
  }
}

}  // namespace pitlink::pit
