#include "car/store/copy_service.h"

#include "car/store/catalogue.h"
#include "common/sys/error.h"

namespace pitlink::car {
namespace {

constexpr std::int64_t kPieceBytes = 16384;
// Enough to keep the link busy between two looks at the queue.
constexpr Duration kQueuedTime = 40ms;
constexpr Duration kLookInterval = 10ms;

}  // namespace

CopyService::CopyService(Channel& channel, Recording* recording)
    : channel_(channel), recording_(recording) {
  thread_ = start_worker("copy service", [this](const std::stop_token& stop) {
    yield_to_live_work();
    while (!stop.stop_requested()) {
      if (const auto job = newest_.pop(stop)) serve(*job, stop);
    }
  });
}

void CopyService::request(ByteView message) {
  if (auto request = parse_copy_request(as_text(message)))
    newest_.push({std::move(*request), channel_.state().resumptions});
}

void CopyService::serve(const Job& job, const std::stop_token& stop) {
  CopyReply reply{.tag = job.request.tag};
  try {
    reply.answer = answer(job, stop);
  } catch (const std::runtime_error& error) {
    reply.answer = CopyAnswer{.error = error.what()};
  }
  if (reply.answer) send(job, reply, stop);
}

std::optional<CopyAnswer> CopyService::answer(const Job& job, const std::stop_token& stop) {
  using enum CopyRequest::Ask;
  const auto& request = job.request;
  if (recording_ == nullptr)
    return CopyAnswer{.error = request.ask == kOutings ? "" : "the car does not record"};
  auto& store = recording_->store();
  if (request.ask == kOutings) return CopyAnswer{.outings = list_outings(store)};
  const auto folder = folder_for(store, request);
  if (request.ask == kRead) {
    if (!OutingFile::parse(request.name)) fail("\"{}\" is not a file of an outing", request.name);
    return send_file(job, folder / request.name, stop);
  }
  const bool current = request.id == store.id() && request.outing == store.number();
  const bool closing = current && recording_->cutting();
  auto listing = list_files(folder, current);
  listing.closing = closing;
  if (listing.digest != request.digest) {
    if (request.ask == kHeld) fail("outing {} has changed since it was listed", request.outing);
    return listing;
  }
  if (request.ask == kHeld && listing.finished && request.id != 0 && request.id != store.id())
    store.confirm_held(request.outing, request.id);
  listing.files.clear();
  return listing;
}

std::optional<CopyAnswer> CopyService::send_file(const Job& job, const fs::path& path,
                                                 const std::stop_token& stop) {
  const auto& request = job.request;
  const File file(path, O_RDONLY | O_NOFOLLOW);
  if (request.offset > request.size || request.size > file.size())
    fail("{} is shorter than asked for", request.name);
  auto identity = fmt::format("{} {}", request.id, path.string());
  if (identity != hashed_file_ || request.offset == 0 || hash_.size() > request.size) hash_ = {};
  hashed_file_ = std::move(identity);
  for (auto offset = request.offset; offset < request.size; offset += kPieceBytes) {
    const auto end = std::min(offset + kPieceBytes, request.size);
    const auto piece = file.read_at(offset, static_cast<std::size_t>(end - offset));
    if (hash_.size() == offset) hash_.add(piece);
    hash_.add_from(file, end);
    if (!send(job, {.tag = request.tag, .offset = offset, .data = piece}, stop))
      return std::nullopt;
  }
  hash_.add_from(file, request.size);
  return CopyAnswer{.digest = hash_.hex()};
}

bool CopyService::send(const Job& job, const CopyReply& reply, const std::stop_token& stop) {
  while (!stop.stop_requested() && newest_.empty()) {
    const auto link = channel_.state();
    if (link.resumptions != job.resumptions) return false;
    if (link.up && link.spare_queued <= link.capacity.bytes_in(kQueuedTime)) {
      message_.clear();
      reply.write(message_);
      return channel_.send(Id::kCopyReply, message_);
    }
    sleep_for(link.up ? kLookInterval : 10 * kLookInterval, stop);
  }
  return false;
}

}  // namespace pitlink::car
