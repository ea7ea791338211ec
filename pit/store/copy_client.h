// Asks the car for listings and files, and waits for the answers. For one thread, but for
// `receive`.
#pragma once

#include <functional>
#include <stdexcept>

#include "common/net/channel.h"
#include "common/sys/bounded_queue.h"
#include "common/sys/sha256.h"
#include "proto/copy.h"

namespace pitlink::pit {

/// The link broke or the pit is closing. Asking again takes up where this left off.
struct Interrupted : std::exception {};

class CopyClient {
 public:
  /// Called with the bytes of the file that are on disk.
  using Progress = std::function<void(std::int64_t)>;

  explicit CopyClient(Channel& channel) : channel_(channel) {}

  /// From the network's thread. When the disk lags too far, pieces are dropped and asked for again.
  void receive(Bytes message) {
    const auto bytes = message.size();
    replies_.push(std::move(message), bytes);
  }

  /// Throws the car's error, if it answers with one.
  [[nodiscard]] CopyAnswer ask(CopyRequest request, const std::stop_token& stop);

  /// Makes `path` the first `request.size` bytes of the car's file. Until the checksum has matched,
  /// the data stays in a file beside it that ends in ".part".
  void fetch(CopyRequest request, const fs::path& path, const Progress& progress,
             const std::stop_token& stop);

 private:
  CopyAnswer exchange(CopyRequest& request, const std::function<void(const CopyReply&)>& on_piece,
                      const std::stop_token& stop);

  Channel& channel_;
  BoundedQueue<Bytes> replies_{512, 16 << 20};
  std::uint32_t tag_ = 0;
  fs::path hashed_file_;
  Sha256 hash_;
};

}  // namespace pitlink::pit
