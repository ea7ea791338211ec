#include "pit/live/net/last_session.h"

#include "common/outing/outing_files.h"
#include "common/sys/log.h"
#include "common/sys/machine.h"

namespace pitlink::pit {

fs::path LastSession::usual_folder() {
  if (const fs::path state = environment("XDG_STATE_HOME"); !state.empty())
    return state / "pitlink/sessions";
  const fs::path home = environment("HOME");
  return home.empty() ? home : home / ".local/state/pitlink/sessions";
}

LastSession::LastSession(const fs::path& folder, const Address& car) {
  constexpr int kMostPitsOnOneLaptop = 16;
  if (folder.empty()) return;
  try {
    make_folders(folder);
    for (int slot = 1; slot <= kMostPitsOnOneLaptop && !file_; ++slot) {
      File file(folder / fmt::format("{}.{}", folder_name_for(to_string(car)), slot),
                O_RDWR | O_CREAT, 0600);
      if (!file.try_lock()) continue;
      ended_ = parse_hex(as_text(file.read_at(0, to_hex(0).size()))).value_or(0);
      file_ = std::move(file);
    }
  } catch (const std::runtime_error& error) {
    log_warning("after a crash, this pit will have to take its car over: {}", error.what());
  }
}

void LastSession::note(SessionId session) {
  try {
    if (file_) file_->write_at(0, as_bytes(to_hex(session)));
  } catch (const std::runtime_error& error) {
    log_warning("{}", error.what());
  }
}

}  // namespace pitlink::pit
