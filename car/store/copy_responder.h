// Works out the replies to the pit's requests for recordings. It has no link and no clock. Not
// thread-safe.
#pragma once

#include <functional>

#include "car/store/outing_store.h"
#include "common/sys/recent_hashes.h"
#include "proto/copy.h"

namespace pitlink::car {

class CopyResponder {
 public:
  /// Of the recorder, from before the disk is looked at.
  struct Progress {
    bool cutting = false;
    Duration stored_to{};
  };
  /// Returns false when the pit no longer wants the rest.
  using Send = std::function<bool(const CopyReply&)>;

  /// `store` is null on a car that does not record.
  explicit CopyResponder(OutingStore* store) : store_(store) {}

  void respond(const CopyRequest& request, const Progress& progress, const Send& send);

 private:
  /// Empty when the pit no longer wants it.
  [[nodiscard]] std::optional<CopyAnswer> answer(const CopyRequest& request,
                                                 const Progress& progress, const Send& send);
  [[nodiscard]] std::optional<CopyAnswer> send_file(const CopyRequest& request,
                                                    const fs::path& folder, const Send& send);

  OutingStore* store_;
  RecentHashes hashes_;
};

}  // namespace pitlink::car
