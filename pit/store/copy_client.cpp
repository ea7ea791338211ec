#include "pit/store/copy_client.h"

#include "common/sys/error.h"

namespace pitlink::pit {
namespace {

// The car may have to read a whole segment from a slow stick before it can resume it.
constexpr Duration kPatience = 30s;

}  // namespace

CopyAnswer CopyClient::ask(CopyRequest request, const std::stop_token& stop) {
  return exchange(request, [](const CopyReply&) {}, stop);
}

void CopyClient::fetch(CopyRequest request, const fs::path& path, const Progress& progress,
                       const std::stop_token& stop) {
  const auto part_path = fs::path(path) += ".part";
  // A log that has grown is extended, not fetched again.
  if (std::error_code absent; path.extension() == ".jsonl" && !fs::exists(part_path))
    fs::copy_file(path, part_path, absent);
  File part(part_path, O_RDWR | O_CREAT | O_APPEND | O_NOFOLLOW);
  if (!part.try_lock()) fail("another pit is copying {}", path.string());
  if (part.size() > request.size) part.truncate(0);
  if (std::exchange(hashed_file_, part_path) != part_path || hash_.size() != part.size())
    hash_ = {};
  hash_.add_from(part, part.size());

  request.ask = CopyRequest::Ask::kRead;
  request.offset = hash_.size();
  const auto take_piece = [&](const CopyReply& piece) {
    if (piece.offset != hash_.size() || piece.data.empty()) throw Interrupted();
    if (piece.offset + std::ssize(piece.data) > request.size)
      fail("the car sent more of {} than it listed", request.name);
    part.write(piece.data);
    hash_.add(piece.data);
    progress(hash_.size());
  };
  const auto answer = exchange(request, take_piece, stop);
  if (hash_.size() != request.size) throw Interrupted();
  if (answer.digest != hash_.hex()) {
    // Not removed: a log would start again from the local copy, which may be what differs.
    part.truncate(0);
    fail("{} failed its checksum, and will be fetched again", request.name);
  }
  part.sync();
  fs::rename(part_path, path);
}

CopyAnswer CopyClient::exchange(CopyRequest& request,
                                const std::function<void(const CopyReply&)>& on_piece,
                                const std::stop_token& stop) {
  const auto link = channel_.state();
  request.tag = ++tag_;
  if (!link.up || !channel_.send(Id::kCopyRequest, as_bytes(to_message(request))))
    throw Interrupted();
  for (auto heard_at = now(); !stop.stop_requested() && now() - heard_at < kPatience;) {
    const auto message = replies_.pop(stop, 20ms);
    if (!message && channel_.state().resumptions != link.resumptions) break;
    auto reply = message ? CopyReply::read(*message) : std::nullopt;
    if (!reply || reply->tag != request.tag) continue;
    heard_at = now();
    if (!reply->answer) {
      on_piece(*reply);
    } else if (reply->answer->error.empty()) {
      return std::move(*reply->answer);
    } else {
      fail("the car says: {}", reply->answer->error);
    }
  }
  throw Interrupted();
}

}  // namespace pitlink::pit
