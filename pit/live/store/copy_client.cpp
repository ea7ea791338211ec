#include "pit/live/store/copy_client.h"

#include "common/sys/error.h"

namespace pitlink::pit {
namespace {

// The car may have to read a whole segment from a slow stick before it can resume it.
constexpr Duration kPatience = 30s;
constexpr std::size_t kLongestHead = 1 << 17;

/// Appends all that the fills have from the end of `part` on, and returns where the next one
/// starts.
std::int64_t take_from_fills(std::span<const FillBytes> fills, File& part, std::int64_t size) {
  constexpr std::int64_t kBlockBytes = 1 << 20;
  for (const auto& fill : fills) {
    const auto end = std::min(fill.end, size);
    if (part.size() >= end) continue;
    if (part.size() < fill.offset) return std::min(fill.offset, size);
    const File file(fill.path, O_RDONLY);
    for (auto at = part.size(); at < end; at += kBlockBytes) {
      part.write(file.read_at(fill.own_offset + at - fill.offset,
                              static_cast<std::size_t>(std::min(kBlockBytes, end - at))));
    }
  }
  return size;
}

bool would_lose_nothing(const fs::path& path, const File& replacement) {
  if (!fs::exists(fs::symlink_status(path))) return true;
  const File held(path, O_RDONLY);
  return same_bytes(held, 0, replacement, 0, held.size());
}

}  // namespace

CopyAnswer CopyClient::ask(CopyRequest request, Bytes* head) {
  return exchange(request, [&](const CopyReply& piece) {
    if (head != nullptr && head->size() + piece.data.size() <= kLongestHead)
      head->insert(head->end(), piece.data.begin(), piece.data.end());
  });
}

bool CopyClient::starts_alike(CopyRequest request, const fs::path& path) {
  Sha256 own;
  own.add_from(File(path, O_RDONLY), request.size);
  restart_cars_hash(request);
  request.ask = CopyRequest::Ask::kRead;
  request.offset = request.size;
  return ask(request).digest == own.hex();
}

void CopyClient::restart_cars_hash(CopyRequest request) {
  // A car keeps its running hash by the file's name, and so may have that of an earlier file.
  request.ask = CopyRequest::Ask::kRead;
  request.offset = request.size = 0;
  (void)ask(request);
}

bool CopyClient::fetch(CopyRequest request, const fs::path& path,
                       std::span<const FillBytes> fills) {
  const auto part_path = part_path_of(path);
  // A log that has grown is extended, not fetched again.
  if (std::error_code absent; !fs::exists(part_path)) fs::copy_file(path, part_path, absent);
  File part(part_path, O_RDWR | O_CREAT | O_APPEND | O_NOFOLLOW);
  if (!part.try_lock()) fail("another pit is copying {}", path.string());
  if (part.size() > request.size) part.truncate(0);
  auto& hash = hashes_.of(part_path.string());
  if (hash.size() != part.size()) {
    hash = {};
    if (part.size() > 0) restart_cars_hash(request);
  }
  if (spoiled_by_fills_.contains(path)) fills = {};

  const auto size = request.size;
  request.ask = CopyRequest::Ask::kRead;
  CopyAnswer answer;
  do {
    request.size = take_from_fills(fills, part, size);
    hash.add_from(part, part.size());
    request.offset = hash.size();
    answer = append(request, part, hash);
  } while (request.size < size);

  const auto digest = std::exchange(hash, {}).hex();
  if (answer.digest != digest) {
    // Not removed: a log would start again from the local copy, which may be what differs.
    part.truncate(0);
    if (!fills.empty()) spoiled_by_fills_.insert(path);
    fail("{} failed its checksum, and will be fetched again", request.name);
  }
  if (!would_lose_nothing(path, part)) {
    fs::remove(part_path);
    return false;
  }
  part.sync();
  fs::rename(part_path, path);
  return true;
}

void CopyClient::fetch_part(CopyRequest request, File& file) {
  const auto size_before = file.size();
  Sha256 hash;
  request.ask = CopyRequest::Ask::kPart;
  const auto answer = append(request, file, hash);
  if (answer.digest != hash.hex()) {
    file.truncate(size_before);
    fail("a part of {} failed its checksum, and will be fetched again", request.name);
  }
  file.sync();
}

CopyAnswer CopyClient::append(CopyRequest request, File& file, Sha256& hash) {
  auto next = request.offset;
  auto answer = exchange(request, [&](const CopyReply& piece) {
    if (piece.offset != next || piece.data.empty()) throw Interrupted();
    next += std::ssize(piece.data);
    if (next > request.size) fail("the car sent more of {} than it listed", request.name);
    file.write(piece.data);
    hash.add(piece.data);
    observer_.on_piece(piece.data.size());
  });
  if (next != request.size) throw Interrupted();
  return answer;
}

CopyAnswer CopyClient::exchange(CopyRequest& request, const OnPiece& on_piece) {
  const auto link = line_.link();
  request.tag = ++tag_;
  if (!link.up || !line_.send(to_message(request))) throw Interrupted();
  for (auto heard_at = line_.now(); !line_.closing() && line_.now() - heard_at < kPatience;) {
    observer_.on_wait();
    const auto message = line_.receive();
    if (!message && line_.link().resumptions != link.resumptions) break;
    auto reply = message ? CopyReply::read(*message) : std::nullopt;
    if (!reply || reply->tag != request.tag) continue;
    heard_at = line_.now();
    if (!reply->answer) {
      on_piece(*reply);
    } else if (reply->answer->error.empty()) {
      return std::move(*reply->answer);
    } else {
      throw CarError("the car says: " + reply->answer->error);
    }
  }
  throw Interrupted();
}

}  // namespace pitlink::pit
