#include "car/store/copy_responder.h"

#include "car/store/catalogue.h"
#include "common/outing/seal.h"
#include "common/sys/error.h"
#include "common/sys/log.h"

namespace pitlink::car {
namespace {

constexpr std::int64_t kPieceBytes = 16384;

std::optional<CopyAnswer> send_location(const CopyRequest& request, const fs::path& folder,
                                        Duration stored_to, const CopyResponder::Send& send) {
  const auto found = locate(folder, request.camera, request.from, request.to);
  if (!found) return CopyAnswer{.stored_to = stored_to};
  if (!send({.tag = request.tag, .data = found->head})) return std::nullopt;
  return CopyAnswer{.part = found->part, .stored_to = stored_to};
}

CopyAnswer take_as_verified(const CopyRequest& request, const fs::path& folder,
                            OutingStore& store) {
  const auto named = OutingFile::parse(request.name);
  if (!named || named->kind != OutingFile::Kind::kSegment || request.id == 0) return {};
  std::error_code freed;
  if (!std::cmp_equal(fs::file_size(folder / request.name, freed), request.size)) return {};
  if (File file(folder / request.name, O_RDONLY); is_sealed(file))
    store.note_verified(file.path(), request.id, request.size);
  return {};
}

}  // namespace

void CopyResponder::respond(const CopyRequest& request, const Progress& progress,
                            const Send& send) {
  CopyReply reply{.tag = request.tag};
  try {
    reply.answer = answer(request, progress, send);
  } catch (const std::runtime_error& error) {
    reply.answer = CopyAnswer{.error = error.what()};
  }
  if (reply.answer) send(reply);
}

std::optional<CopyAnswer> CopyResponder::answer(const CopyRequest& request,
                                                const Progress& progress, const Send& send) {
  using enum CopyRequest::Ask;
  if (store_ == nullptr)
    return CopyAnswer{.error = request.ask == kOutings ? "" : "the car does not record"};
  if (request.ask == kOutings) return CopyAnswer{.outings = list_outings(*store_)};
  const auto folder = folder_for(*store_, request);
  if (request.ask == kRead || request.ask == kPart) return send_file(request, folder, send);
  const bool current = request.id == store_->id() && request.outing == store_->number();
  if (request.ask == kVerified) return take_as_verified(request, folder, *store_);
  if (request.ask == kRemove) {
    if (current) fail("the car is still recording outing {}", request.outing);
    remove_outing(folder);
    log_info("removed {}, as the pit asked", folder.string());
    return CopyAnswer{};
  }
  if (request.ask == kLocate)
    return send_location(request, folder, current ? progress.stored_to : request.to, send);
  auto listing = list_files(folder, current);
  listing.closing = current && progress.cutting;
  if (listing.digest != request.digest) {
    if (request.ask == kHeld) fail("outing {} has changed since it was listed", request.outing);
    return listing;
  }
  if (request.ask == kHeld && listing.finished && request.id != 0 && request.id != store_->id())
    store_->confirm_held(request.outing, request.id);
  listing.files.clear();
  return listing;
}

std::optional<CopyAnswer> CopyResponder::send_file(const CopyRequest& request,
                                                   const fs::path& folder, const Send& send) {
  if (!OutingFile::parse(request.name)) fail("\"{}\" is not a file of an outing", request.name);
  const File file(folder / request.name, O_RDONLY | O_NOFOLLOW);
  if (request.offset > request.size || request.size > file.size())
    fail("{} is shorter than asked for", request.name);
  const bool from_start = request.ask == CopyRequest::Ask::kRead;
  Sha256 of_part;
  // With the size, since another stick may have another file of this name.
  auto& hash =
      from_start
          ? hashes_.of(fmt::format("{} {} {}", request.id, file.path().string(), file.size()))
          : of_part;
  if (request.offset == 0 || hash.size() > request.size) hash = {};
  for (auto offset = request.offset; offset < request.size; offset += kPieceBytes) {
    const auto end = std::min(offset + kPieceBytes, request.size);
    const auto piece = file.read_at(offset, static_cast<std::size_t>(end - offset));
    if (!from_start || hash.size() == offset) hash.add(piece);
    if (from_start) hash.add_from(file, end);
    if (!send({.tag = request.tag, .offset = offset, .data = piece})) return std::nullopt;
  }
  if (from_start) hash.add_from(file, request.size);
  return CopyAnswer{.digest = hash.hex()};
}

}  // namespace pitlink::car
