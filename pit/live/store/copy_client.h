// Asks the car for listings, files and parts of files, and waits for the answers. It never replaces
// a file by one that lacks any of its bytes. For one thread.
#pragma once

#include <functional>
#include <set>
#include <stdexcept>

#include "common/sys/recent_hashes.h"
#include "pit/live/store/copy_line.h"
#include "pit/live/store/fill.h"
#include "proto/copy.h"

namespace pitlink::pit {

/// The link broke or the pit is closing. Asking again takes up where this left off.
struct Interrupted : std::exception {};

/// The car has answered with an error.
struct CarError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

class CopyClient {
 public:
  struct Observer {
    std::function<void()> on_wait;
    /// After these bytes of a file are written. It may throw, to break the transfer off.
    std::function<void(std::size_t)> on_piece;
  };

  CopyClient(CopyLine& line, Observer observer) : line_(line), observer_(std::move(observer)) {}

  /// What comes in pieces before the answer goes to `head`.
  [[nodiscard]] CopyAnswer ask(CopyRequest request, Bytes* head = nullptr);

  /// Whether the first `request.size` bytes of the car's file are those at `path`.
  [[nodiscard]] bool starts_alike(CopyRequest request, const fs::path& path);

  /// Makes `path` the first `request.size` bytes of the car's file, taking from `fills` what they
  /// have. Until the checksum has matched, the data stays beside it in a file that ends in ".part".
  /// False, with nothing changed, when `path` holds something other than their start.
  [[nodiscard]] bool fetch(CopyRequest request, const fs::path& path,
                           std::span<const FillBytes> fills);

  /// Appends the car's bytes from `request.offset` up to `request.size`.
  void fetch_part(CopyRequest request, File& file);

 private:
  using OnPiece = std::function<void(const CopyReply&)>;

  CopyAnswer exchange(CopyRequest& request, const OnPiece& on_piece);
  CopyAnswer append(CopyRequest request, File& file, Sha256& hash);
  void restart_cars_hash(CopyRequest request);

  CopyLine& line_;
  Observer observer_;
  std::uint32_t tag_ = 0;
  RecentHashes hashes_;
  std::set<fs::path> spoiled_by_fills_;
};

[[nodiscard]] inline fs::path part_path_of(const fs::path& path) {
  return fs::path(path) += ".part";
}

}  // namespace pitlink::pit
