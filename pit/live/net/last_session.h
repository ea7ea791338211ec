// Lets a pit that is restarted show the car that it replaces the one in control. Each running pit
// locks a file that names its session with one car, so an unlocked file names a pit that has ended.
// For one thread.
#pragma once

#include "common/net/address.h"
#include "common/sys/file.h"
#include "proto/greeting.h"

namespace pitlink::pit {

class LastSession {
 public:
  /// pitlink/sessions in the user's state folder; empty for a user without a home.
  [[nodiscard]] static fs::path usual_folder();

  LastSession(const fs::path& folder, const Address& car);

  /// 0 when there was none, or the folder cannot be used.
  [[nodiscard]] SessionId ended() const { return ended_; }
  /// The car has let this session in.
  void note(SessionId session);

 private:
  std::optional<File> file_;
  SessionId ended_ = 0;
};

}  // namespace pitlink::pit
