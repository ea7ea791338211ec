#include "common/outing/layout_transfer.h"

#include "common/sys/log.h"
#include "proto/fields.h"

namespace pitlink {
namespace {

constexpr std::size_t kLayoutPieceBytes = 16 << 10;
// A piece is lost only with its connection, so this is for a link that was too thin to take it.
constexpr Duration kAskAgainAfter = 5s;

}  // namespace

void LayoutNotice::send(Channel& channel) const {
  Bytes message;
  FieldWriter(message).put(id).put(static_cast<std::uint32_t>(number));
  channel.send(Id::kLayoutNotice, message);
}

std::optional<LayoutNotice> LayoutNotice::read(ByteView message) {
  FieldReader in(message);
  const LayoutNotice notice{in.get<ContentId>(), static_cast<int>(in.get<std::uint32_t>())};
  return in.ok() && notice.number >= 0 ? std::optional(notice) : std::nullopt;
}

void answer_layout_request(ByteView request, const StoredLayout& layout, Channel& channel) {
  FieldReader in(request);
  const auto id = in.get<ContentId>();
  const auto offset = in.get<std::uint32_t>();
  if (!in.ok() || (id != layout.id && !layout.dbc_files.contains(id))) return;
  const std::string_view file = id == layout.id ? layout.text : *layout.dbc_files.at(id);
  if (offset > file.size()) return;
  Bytes piece;
  FieldWriter(piece)
      .put(id)
      .put(offset)
      .put(static_cast<std::uint32_t>(file.size()))
      .put(as_bytes(file.substr(offset, kLayoutPieceBytes)));
  channel.send(Id::kLayoutPiece, piece);
}

void LayoutFetcher::want(ContentId id, const StoredLayout* known) {
  if (id == wanted_) return;
  wanted_ = fetching_ = id;
  files_ = known != nullptr && id != 0 ? known->dbc_files : StoredLayout::DbcFiles();
  fetched_bytes_ = 0;
  begun_.clear();
  asked_at_.reset();
}

void LayoutFetcher::tend(Time now) {
  if (fetching_ == 0) return;
  const auto link = channel_.state();
  const bool may_still_come =
      asked_at_ && link.resumptions == resumptions_ && now - *asked_at_ < kAskAgainAfter;
  if (!link.up || link.thin || may_still_come) return;
  Bytes request;
  FieldWriter(request).put(fetching_).put(static_cast<std::uint32_t>(begun_.size()));
  channel_.send(Id::kLayoutRequest, request);
  asked_at_ = now;
  resumptions_ = link.resumptions;
}

std::shared_ptr<const StoredLayout> LayoutFetcher::take(ByteView piece, Time now) {
  FieldReader in(piece);
  const auto id = in.get<ContentId>();
  const auto offset = in.get<std::uint32_t>();
  const auto size = in.get<std::uint32_t>();
  if (!in.ok() || fetching_ == 0 || id != fetching_ || offset != begun_.size()) return nullptr;
  if (size > (id == wanted_ ? kMaxLayoutBytes : kMaxStoredLayoutBytes - fetched_bytes_)) {
    give_up();
    return nullptr;
  }
  begun_ += as_text(in.rest());
  auto whole = begun_.size() >= size || in.rest().empty() ? finish_file() : nullptr;
  asked_at_.reset();
  tend(now);
  return whole;
}

std::shared_ptr<const StoredLayout> LayoutFetcher::finish_file() {
  const bool intact = content_id(begun_) == fetching_;
  fetched_bytes_ += begun_.size();
  files_[fetching_] = std::make_shared<const std::string>(std::exchange(begun_, {}));
  const auto named = dbc_files_in(*files_.at(wanted_));
  if (!intact || !named || fetched_bytes_ > kMaxStoredLayoutBytes) {
    give_up();
    return nullptr;
  }
  StoredLayout::DbcFiles its_files;
  for (const auto id : *named) {
    fetching_ = id;
    if (!files_.contains(id)) return nullptr;
    its_files[id] = files_.at(id);
  }
  fetching_ = 0;
  return std::make_shared<const StoredLayout>(*std::exchange(files_, {}).at(wanted_),
                                              std::move(its_files));
}

void LayoutFetcher::give_up() {
  log_warning("the other end's layout is damaged or too large, and is not taken");
  fetching_ = 0;
  files_.clear();
}

}  // namespace pitlink
