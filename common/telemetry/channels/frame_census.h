// Counts the frames of each ID on each bus, to say afterwards what the DBC files made of them. Not
// thread-safe.
#pragma once

#include "common/sensors/log_account.h"
#include "common/telemetry/channels/catalogue.h"

namespace pitlink {

class FrameCensus {
 public:
  void add(const Reading& reading);

  [[nodiscard]] std::int64_t frames() const { return frames_; }
  [[nodiscard]] const std::vector<std::string>& buses() const { return buses_; }
  /// IDs that nothing describes, channels that get their values from several senders, and channels
  /// that get none because of a bus's name or a frame's size.
  [[nodiscard]] std::vector<Remark> remarks(const Catalogue& catalogue) const;

 private:
  struct Count {
    std::int64_t frames = 0;
    std::optional<std::uint8_t> most_bytes;  ///< Empty while all were remote requests.
  };

  std::int64_t frames_ = 0;
  std::int64_t uncounted_ = 0;
  std::vector<std::string> buses_;
  std::unordered_map<std::uint64_t, Count> counts_;  ///< By the bus's place and the full ID.
};

/// "a, b, c and 5 more".
[[nodiscard]] std::string first_few(const std::vector<std::string>& names, std::size_t most = 8);

}  // namespace pitlink
