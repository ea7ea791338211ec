#include "pit/live/store/layout_exchange.h"

#include "proto/note_change.h"

namespace pitlink::pit {

void LayoutExchange::start_session(std::string car) {
  car_ = std::move(car);
  cars_ = {};
  car_has_told_ = false;
  offered_ = 0;
  ever_offered_.clear();
  fetcher_.want(0, nullptr);
  fetched_.reset();
}

void LayoutExchange::receive(Id id, ByteView message, Time now) {
  if (id == Id::kLayoutRequest && offer_ && offer_->layout)
    answer_layout_request(message, *offer_->layout, channel_);
  if (const auto notice = id == Id::kLayoutNotice ? LayoutNotice::read(message) : std::nullopt) {
    cars_ = *notice;
    car_has_told_ = true;
    // The car has found another on a stick that came late.
    if (cars_.id != 0 && !ever_offered_.empty() && !ever_offered_.contains(cars_.id)) offered_ = 0;
  }
  if (auto whole = id == Id::kLayoutPiece ? fetcher_.take(message, now) : nullptr)
    fetched_ = std::move(whole);
  tend(now);
}

void LayoutExchange::tend(Time now) {
  if (!car_has_told_ || !offer_ || offer_->car != car_) return;
  const auto& own = offer_->layout;
  // A car that has taken this pit's makeshift goes on to get its changes.
  const bool gives = own && (offer_->insists || cars_.id == 0 || offered_ != 0);
  if (gives && note_change(offered_, own->id)) {
    ever_offered_.insert(own->id);
    LayoutNotice{own->id}.send(channel_);
  }
  fetcher_.want(gives || agreed().layout ? 0 : cars_.id, own.get());
  fetcher_.tend(now);
}

NumberedLayout LayoutExchange::agreed() const {
  for (const auto& layout : {offer_ ? offer_->layout : nullptr, fetched_}) {
    if (layout && layout->id == cars_.id) return {cars_.number, layout};
  }
  return {};
}

std::shared_ptr<const StoredLayout> LayoutExchange::taken() const {
  return agreed().layout == fetched_ ? fetched_ : nullptr;
}

}  // namespace pitlink::pit
