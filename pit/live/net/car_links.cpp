#include "pit/live/net/car_links.h"

#include "common/sys/clock.h"
#include "common/wifi/interfaces.h"

namespace pitlink::pit {
namespace {

constexpr std::size_t kMostWays = 12;
constexpr Duration kLongPause = 5s;

}  // namespace

CarLinks::CarLinks(asio::io_context& io, const TlsContext* tls, const Link& session,
                   const Greeting& pit, BitRate metered_ceiling, Handlers handlers)
    : io_(io),
      tls_(tls),
      session_(session),
      pit_(pit),
      handlers_(std::move(handlers)),
      set_(metered_ceiling, now()) {}

void CarLinks::add(const Address& address, LinkSet::Kind kind) {
  const auto link = set_.add(kind);
  const auto on_failure = [this, link](std::string why, bool wrong_key) {
    // The first address speaks for all, or the reason would change with every dial.
    const bool turned_away = set_.in_use() != 0 && now() - refused_at_ < kLongPause + 1s;
    if (link == 0 && !turned_away && session_.stalled(now()))
      handlers_.on_failure(std::move(why), wrong_key);
  };
  ways_.push_back(
      {.address = address,
       .dialer = std::make_unique<Dialer>(
           io_, address, tls_,
           Dialer::Handlers{std::bind_front(&CarLinks::on_open, this, link), on_failure})});
}

void CarLinks::learn(const std::string& host) {
  asio::error_code not_numeric;
  const auto address = asio::ip::make_address_v4(host, not_numeric);
  const auto leads_there = [&](const Way& way) { return way.dialer->dials(address); };
  if (not_numeric || address.is_loopback() || address.is_multicast() || address.is_unspecified())
    return;
  if (ways_.size() >= kMostWays || std::ranges::any_of(ways_, leads_there)) return;
  if (const auto nearness = nearness_of(host); nearness != Nearness::kThisMachine)
    add({host, ways_.front().address.port},
        {.metered = nearness == Nearness::kFar, .learnt = true});
}

LinkSet::Present CarLinks::present(Time as_of) const {
  return {.state = session_.state_at(as_of), .stalled = session_.stalled(as_of), .now = as_of};
}

void CarLinks::tend(Time as_of) {
  if (const auto link = set_.choose(present(as_of))) {
    auto& way = ways_[*link];
    move_to(*link, std::exchange(way.standby, nullptr), set_.standby(*link)->round_trip());
  }
  auto moment = present(as_of);
  moment.now = now();
  for (std::size_t link = 0; link < ways_.size(); ++link) {
    auto& way = ways_[link];
    if (const auto interval = set_.dial_interval(link, moment)) {
      way.dialer->keep_dialling(*interval);
    } else {
      way.dialer->hang_up();
    }
    Bytes probe;
    set_.transmit(link, probe, moment);
    if (way.standby) way.standby->write(probe);
  }
}

void CarLinks::on_open(std::size_t link, const std::shared_ptr<Connection>& connection,
                       Handshake handshake) {
  auto& way = ways_[link];
  end_standby(link);
  connection->count_into(way.bytes);
  // This machine may have joined that network only after it learnt the address.
  if (set_.kind(link).learnt)
    set_.set_metered(link, nearness_of(way.address.host) == Nearness::kFar);
  switch (set_.on_open(link, handshake, pit_, present(now()))) {
    case LinkSet::Use::kSession: return move_to(link, connection, handshake.total());
    case LinkSet::Use::kNone: return connection->abort();
    case LinkSet::Use::kStandby: break;
  }
  way.standby = connection;
  const auto give_up = [this, link] {
    end_standby(link);
    const auto& lost = ways_[link];
    lost.dialer->pause(set_.kind(link).learnt && !lost.has_answered ? kLongPause : 200ms);
  };
  connection->hand_over({.on_bytes =
                             [this, link, give_up](ByteView bytes) {
                               if (!set_.standby(link)->receive(bytes, now())) return give_up();
                               ways_[link].has_answered = true;
                             },
                         .on_end = [give_up](Connection::End) { give_up(); }});
}

void CarLinks::move_to(std::size_t link, std::shared_ptr<Connection> connection,
                       Duration handshake) {
  ways_[link].in_session = connection;
  ways_[link].has_answered = true;
  Attachment attachment{.connection = std::move(connection), .handshake = handshake};
  if (const auto* standby = set_.standby(link))
    attachment.received.assign(standby->unread().begin(), standby->unread().end());
  attachment.terms = set_.move_to(link);
  handlers_.attach(attachment);
}

void CarLinks::end_standby(std::size_t link) {
  const auto connection = std::exchange(ways_[link].standby, nullptr);
  if (connection) connection->abort();
  set_.end_standby(link);
}

void CarLinks::end_standbys() {
  for (std::size_t link = 0; link < ways_.size(); ++link) end_standby(link);
}

void CarLinks::pause(Duration duration) {
  for (auto& way : ways_) way.dialer->pause(duration);
}

void CarLinks::wait_for_our_turn() {
  refused_at_ = now();
  for (std::size_t link = 0; link < ways_.size(); ++link)
    ways_[link].dialer->pause(set_.kind(link).metered ? kLongPause : 400ms);
}

void CarLinks::close() {
  end_standbys();
  for (auto& way : ways_) way.dialer->hang_up();
}

std::vector<LinkReport> CarLinks::report() {
  const auto moment = present(now());
  std::vector<LinkReport> reports;
  for (std::size_t link = 0; link < ways_.size(); ++link) {
    const auto& way = ways_[link];
    if (set_.kind(link).learnt && !way.has_answered) continue;
    for (const auto& connection : {way.standby, way.in_session.lock()}) {
      if (connection) connection->update_count();
    }
    const auto facts = set_.describe(link, moment);
    auto& report =
        reports.emplace_back(LinkReport{.address = to_string(way.address),
                                        .metered = set_.kind(link).metered,
                                        .learnt = set_.kind(link).learnt,
                                        .bytes = *way.bytes + way.dialer->bytes_spent()});
    if (link == set_.in_use() && !moment.stalled) {
      report.state = LinkReport::State::kInUse;
      report.thin = moment.state.thin;
      report.capacity = moment.state.peer_capacity;
      report.round_trip = moment.state.round_trip;
    } else if (const auto* standby = set_.standby(link); standby != nullptr && facts.answering) {
      report.state = LinkReport::State::kReady;
      report.thin = facts.capacity && ThinJudge::is_thin(*facts.capacity);
      report.capacity = facts.capacity;
      report.round_trip = standby->round_trip();
    }
  }
  return reports;
}

}  // namespace pitlink::pit
