#include "pit/live/net/discovery.h"

#include <avahi-client/lookup.h>
#include <avahi-common/error.h>

#include <future>

#include "common/net/avahi_client.h"
#include "common/sys/error.h"
#include "proto/note_change.h"
#include "proto/plain_text.h"

namespace pitlink::pit {
namespace {

constexpr std::size_t kMostCars = 256;

std::string text_record(AvahiStringList* records, const std::string& key) {
  auto* record = avahi_string_list_find(records, key.c_str());
  if (record == nullptr) return "";
  const auto text =
      as_text({avahi_string_list_get_text(record), avahi_string_list_get_size(record)});
  return plain_text(text.substr(std::min(key.size() + 1, text.size())), kMaxNameBytes);
}

}  // namespace

struct Discovery::Browsing {
  static void on_service(AvahiServiceBrowser* browser, AvahiIfIndex interface,
                         AvahiProtocol protocol, AvahiBrowserEvent event, const char* name,
                         const char* type, const char* domain, AvahiLookupResultFlags /*flags*/,
                         void* self) {
    auto& discovery = *static_cast<Discovery*>(self);
    if (event == AVAHI_BROWSER_FAILURE)
      discovery.health_.set(Health::State::kFailed, "Avahi has stopped looking for cars");
    if (event == AVAHI_BROWSER_NEW && discovery.announced_.size() < kMostCars) {
      discovery.announced_.emplace(name, interface);
      avahi_service_resolver_new(avahi_service_browser_get_client(browser), interface, protocol,
                                 name, type, domain, AVAHI_PROTO_INET, {}, on_resolved, self);
    }
    if (event == AVAHI_BROWSER_REMOVE) {
      discovery.announced_.erase({name, interface});
      discovery.seen_.with([&](auto& seen) { seen.erase({name, interface}); });
    }
  }

  static void on_resolved(AvahiServiceResolver* resolver, AvahiIfIndex interface,
                          AvahiProtocol protocol, AvahiResolverEvent event, const char* name,
                          const char* type, const char* domain, const char* /*host*/,
                          const AvahiAddress* address, std::uint16_t port, AvahiStringList* records,
                          AvahiLookupResultFlags /*flags*/, void* self) {
    auto& discovery = *static_cast<Discovery*>(self);
    auto* client = avahi_service_resolver_get_client(resolver);
    const bool announced = name != nullptr && discovery.announced_.contains({name, interface});
    // A car at the edge of the range is announced only once, however often its answer is lost.
    if (announced && event == AVAHI_RESOLVER_FAILURE &&
        avahi_client_errno(client) == AVAHI_ERR_TIMEOUT)
      avahi_service_resolver_new(client, interface, protocol, name, type, domain, AVAHI_PROTO_INET,
                                 {}, on_resolved, self);
    if (announced && event == AVAHI_RESOLVER_FOUND) {
      std::array<char, AVAHI_ADDRESS_STR_MAX> host{};
      avahi_address_snprint(host.data(), host.size(), address);
      const FoundCar car{static_cast<int>(std::strtol(
                             text_record(records, "number").substr(0, 4).c_str(), nullptr, 10)),
                         text_record(records, "name"),
                         {host.data(), port},
                         text_record(records, "key")};
      discovery.seen_.with([&](auto& seen) { seen[{name, interface}] = car; });
    }
    avahi_service_resolver_free(resolver);
  }
};

Discovery::Discovery(bool quiet) : health_(quiet ? "" : "finding cars") {
  const auto browse = [this](AvahiClient& client) {
    if (avahi_service_browser_new(&client, AVAHI_IF_UNSPEC, AVAHI_PROTO_INET, kServiceType, nullptr,
                                  {}, Browsing::on_service, this) == nullptr)
      fail("Avahi does not let this program look for cars");
    health_.set(Health::State::kOk);
  };
  thread_ = start_worker(
      "discovery",
      [this, browse](const std::stop_token& stop) {
        while (!stop.stop_requested()) {
          announced_.clear();
          seen_.set({});
          run_avahi_client(browse, stop);
        }
      },
      &health_);
}

std::vector<FoundCar> Discovery::announcements() const {
  std::vector<FoundCar> cars;
  for (const auto& [where, car] : seen_.get()) cars.push_back(car);
  return cars;
}

std::vector<FoundCar> Discovery::cars() const {
  std::vector<FoundCar> cars;
  std::string last_service;
  for (const auto& [where, car] : seen_.get()) {
    if (note_change(last_service, where.first) && std::ranges::count(cars, car) == 0)
      cars.push_back(car);
  }
  std::ranges::stable_sort(cars, {}, &FoundCar::number);
  return cars;
}

void end_without_hanging(std::unique_ptr<Discovery> discovery) {
  std::packaged_task<void()> end([ending = std::move(discovery)]() mutable { ending.reset(); });
  const auto ended = end.get_future();
  std::thread(std::move(end)).detach();
  (void)ended.wait_for(2s);
}

}  // namespace pitlink::pit
