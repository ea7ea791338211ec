#include "pit/web/web_server.h"

#include "common/sys/log.h"
#include "common/sys/parse.h"
#include "pit/share/rtc/browser_encoder.h"
#include "pit/share/rtc/rtc_server.h"
#include "pit/web/engineer_routes.h"
#include "pit/web/http_server.h"
#include "pit/web/layout_routes.h"
#include "pit/web/live_routes.h"
#include "pit/web/outing_routes.h"
#include "pit/web/qr_code.h"
#include "pit/web/router.h"
#include "pit/web/shared_port.h"
#include "pit/web/viewers.h"
#include "proto/note_change.h"

namespace pitlink::pit {
namespace {

constexpr Duration kTidyPause = 500ms;

Json address_json(const std::string& address) {
  return {{"url", address}, {"code", qr_code(address)}};
}

}  // namespace

class WebServer::Parts {
 public:
  Parts(Controller& controller, const Address& served)
      : address(served),
        controller_(controller),
        port_(served),
        outing_routes_(controller, rtc),
        live_routes_(controller, outing_routes_),
        engineer_routes_(controller) {
    router_.add(live_routes_.routes([this] { return own_state(); }));
    router_.add(engineer_routes_.routes());
    router_.add(layout_routes(controller, outing_routes_));
    router_.add(outing_routes_.routes());
    router_.add(own_routes());
    port_.start(std::bind_front(&Parts::adopt, this));
    tidier_ = start_worker("page", [this](const std::stop_token& stop) {
      while (sleep_for(kTidyPause, stop)) tidy();
    });
    controller_.share_with(live_feed_);
    log_info("the page is served on {} (`pitlink-pit web` prints its addresses)",
             to_string(served));
  }
  Parts(const Parts&) = delete;
  Parts& operator=(const Parts&) = delete;
  ~Parts() {
    controller_.share_with(nullptr);
    port_.stop();
  }

  /// Whoever came in with a token that has changed since is sent away.
  void follow_tokens() {
    const std::scoped_lock lock(following_tokens_);
    for (const auto role : {Role::kWatcher, Role::kEngineer}) {
      if (!note_change(token_versions_.at(static_cast<std::size_t>(role)), tokens.version(role)))
        continue;
      for (const auto& viewer :
           viewers.with([&](Viewers& pages) { return pages.remove_all(role); }))
        dismiss(viewer);
    }
  }

  Address address;
  Tokens tokens{Tokens::usual_folder()};
  Guarded<Viewers> viewers;
  RtcServer rtc;

 private:
  void adopt(SharedPort::Protocol protocol, Descriptor connection) {
    switch (protocol) {
      case SharedPort::Protocol::kHttp: return http_.adopt(std::move(connection));
      case SharedPort::Protocol::kHttps: return https_.adopt(std::move(connection));
      case SharedPort::Protocol::kWebRtc: return rtc.adopt(std::move(connection));
    }
  }

  void tidy() {
    for (const auto& viewer :
         viewers.with([](Viewers& pages) { return pages.remove_silent(now()); }))
      dismiss(viewer);
    outing_routes_.tidy();
    tokens.reload();
    follow_tokens();
  }

  void dismiss(const std::string& viewer) {
    rtc.hang_up(viewer);
    outing_routes_.stop_playback(viewer);
  }

  [[nodiscard]] Json own_state() const {
    const auto shape = live_feed_->shape();
    return {{"run", run_},
            {"viewers", viewers.with([](const Viewers& pages) { return pages.count(); })},
            {"shape", {shape.width, shape.height}},
            {"now_ms", to_ms(now().time_since_epoch())}};
  }

  [[nodiscard]] std::vector<Route> own_routes() {
    const auto leave = [this](const ApiCall& call) {
      viewers.with([&](Viewers& pages) { pages.remove(call.viewer); });
      dismiss(call.viewer);
      return json_response();
    };
    const auto replace_token = [this](const ApiCall& call) {
      const bool engineer =
          parse_choice(text_field(call.json(), "role"), {"watch", "engineer"}) == 1;
      tokens.replace(engineer ? Role::kEngineer : Role::kWatcher);
      follow_tokens();
      return addresses_for(call);
    };
    return {{"POST", "call", std::bind_front(&Parts::answer_call, this)},
            {"GET", "still", std::bind_front(&Parts::still_for, this)},
            {"POST", "leave", leave},
            {"GET", "addresses", std::bind_front(&Parts::addresses_for, this)},
            {.method = "POST",
             .name = "replace-token",
             .answer = replace_token,
             .needs = Role::kEngineer}};
  }

  [[nodiscard]] std::shared_ptr<MediaFeed> feed_for(const ApiCall& call) {
    const auto& viewer = call.required_viewer();
    return call.request.parameter("source") == "playback"
               ? outing_routes_.playback_of(viewer)->feed()
               : live_feed_;
  }

  [[nodiscard]] HttpResponse answer_call(const ApiCall& call) {
    std::vector addresses{call.request.local};
    // Firefox calls no loopback address. A pit that is kept to one offers nothing else.
    if (is_loopback(call.request.local) && is_every_address(address)) {
      if (const auto others = own_ipv4_addresses(); !others.empty())
        addresses.push_back(others.front());
    }
    const RtcServer::Request request{.viewer = call.required_viewer(),
                                     .offer = call.request.body,
                                     .addresses = addresses,
                                     .tcp_port = address.port};
    return {.type = "application/sdp", .body = rtc.call(request, feed_for(call))};
  }

  [[nodiscard]] HttpResponse still_for(const ApiCall& call) {
    const auto still = feed_for(call)->still();
    if (!still || std::to_string(still->number) == call.request.parameter("after"))
      return {.status = HttpStatus::kNoContent};
    return {.type = "image/jpeg",
            .body = std::string(as_text(still->jpeg)),
            .headers = {{"Pitlink-Number", std::to_string(still->number)},
                        {"Pitlink-Time", std::to_string(video_rtp_time(still->captured))}}};
  }

  /// A watcher may pass on the address that they have, and never sees the other.
  [[nodiscard]] HttpResponse addresses_for(const ApiCall& call) const {
    const auto& local = call.request.local;
    const auto addresses =
        tokens.addresses({is_loopback(local) ? address.host : local, address.port});
    return json_response(
        {{"watch", address_json(addresses.watch)},
         {"engineer", call.role == Role::kEngineer ? address_json(addresses.engineer) : Json()}});
  }

  [[nodiscard]] HttpServer::Handlers handlers() {
    return {.admit = std::bind_front(&Router::admit, &router_),
            .answer = std::bind_front(&Router::answer, &router_)};
  }

  Controller& controller_;
  std::string run_ = to_hex(random_id());  ///< By this, a page knows that the pit has restarted.
  std::mutex following_tokens_;
  std::array<int, 2> token_versions_{tokens.version(Role::kWatcher),
                                     tokens.version(Role::kEngineer)};
  SharedPort port_;
  std::shared_ptr<MediaFeed> live_feed_ = rtc.make_feed();
  OutingRoutes outing_routes_;
  LiveRoutes live_routes_;
  EngineerRoutes engineer_routes_;
  Router router_{tokens, viewers, {"localhost", host_name(), host_name() + ".local", address.host}};
  HttpServer http_{handlers(), ""};
  HttpServer https_{handlers(), tokens.certificate()};
  std::jthread tidier_;
};

WebServer::WebServer(Controller& controller, const Address& address)
    : parts_(std::make_unique<Parts>(controller, address)) {}
WebServer::~WebServer() = default;

WebState WebServer::state() const {
  return {.addresses = parts_->tokens.addresses(parts_->address),
          .viewers = parts_->viewers.with([](const Viewers& pages) { return pages.count(); }),
          .passing_through = parts_->rtc.passing_through()};
}

std::vector<std::string> WebServer::hosts() const { return hosts_serving(parts_->address); }

PageAddresses WebServer::addresses_at(const std::string& host) const {
  return parts_->tokens.addresses({host, parts_->address.port});
}

void WebServer::replace_token(Role role) {
  parts_->tokens.replace(role);
  parts_->follow_tokens();
}

}  // namespace pitlink::pit
