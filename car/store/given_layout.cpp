#include "car/store/given_layout.h"

#include "car/store/last_layout.h"
#include "common/sys/log.h"
#include "proto/note_change.h"

namespace pitlink::car {

GivenLayout::GivenLayout(Channel& channel, Recording* recording)
    : channel_(channel), recording_(recording) {
  if (recording_ != nullptr)
    thread_ = start_worker("layout", std::bind_front(&GivenLayout::keep_on_disk, this));
}

void GivenLayout::forget_pit() {
  told_.reset();
  fetcher_.want(0, nullptr);
}

void GivenLayout::receive(Id id, ByteView message, Time now) {
  const auto layout = held_.get().layout;
  if (id == Id::kLayoutRequest && layout) answer_layout_request(message, *layout, channel_);
  if (const auto offer = id == Id::kLayoutNotice ? LayoutNotice::read(message) : std::nullopt)
    fetcher_.want(layout && layout->id == offer->id ? 0 : offer->id, layout.get());
  if (const auto whole = id == Id::kLayoutPiece ? fetcher_.take(message, now) : nullptr) {
    held_.with([&](NumberedLayout& held) { hold(held, whole); });
    changed_.push(true);
  }
  tend(now);
}

void GivenLayout::tend(Time now) {
  fetcher_.tend(now);
  // A pit that heard of none might give a layout that it has only as a makeshift.
  if (!has_looked_) return;
  const auto held = held_.get();
  if (note_change(told_, LayoutNotice{held.layout ? held.layout->id : 0, held.number}))
    told_->send(channel_);
}

void GivenLayout::hold(NumberedLayout& held, std::shared_ptr<const StoredLayout> layout) {
  held = {held.number + 1, std::move(layout)};
  if (recording_ != nullptr) recording_->set_layout(held);
}

void GivenLayout::keep_on_disk(const std::stop_token& stop) {
  auto& disk = recording_->store().disk();
  LastLayout last(disk.folder());
  std::string problem;
  bool has_read = false;
  // The stick may come late, be changed, or get room again.
  for (bool ending = false; !ending; (void)changed_.pop(stop, 1s)) {
    ending = stop.stop_requested();
    try {
      disk.require_mounted();
      // What a pit gave while the stick was missing may be a makeshift. One that insists gives
      // again.
      if (const auto found = has_read && held_.get().layout ? nullptr : last.read()) {
        held_.with([&](NumberedLayout& held) {
          if (!held.layout || (!has_read && held.layout->id != found->id)) hold(held, found);
        });
      }
      has_read = true;
      if (const auto layout = held_.get().layout) last.keep(*layout);
    } catch (const std::runtime_error& error) {
      if (held_.get().layout && note_change(problem, std::string(error.what())))
        log_warning("the layout is not yet kept for later outings: {}", problem);
    }
    has_looked_ = true;
  }
}

}  // namespace pitlink::car
