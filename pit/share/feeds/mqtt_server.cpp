// Publishes to an MQTT broker, with each message acknowledged.
#include "common/sys/error.h"
#include "feed_libraries.h"
#include "pit/share/feeds/feed_server.h"

#ifdef PITLINK_HAS_MQTT
#include <mosquitto.h>

#include <deque>

#include "common/sys/clock.h"
#include "common/sys/handle.h"
#include "common/sys/machine.h"
#include "pit/share/feeds/feed_text.h"

namespace pitlink::pit {
namespace {

// A broker that is killed loses what it has acknowledged but not yet delivered or saved, so the
// last of that is sent again.
constexpr Duration kResentSpan = 5s;
constexpr std::size_t kMostResentBytes = 16 << 20;

class MqttConnection {
 public:
  MqttConnection(const FeedTarget& target, const std::stop_token& stop)
      : name_(to_string(target.address)) {
    static const int kStarted = mosquitto_lib_init();
    client_.reset(kStarted == MOSQ_ERR_SUCCESS ? mosquitto_new(nullptr, true, this) : nullptr);
    if (!client_) fail("cannot start an MQTT client");
    listen();
    mosquitto_int_option(client_.get(), MOSQ_OPT_TCP_NODELAY, 1);
    mosquitto_max_inflight_messages_set(client_.get(), 200);
    const auto password = environment("PITLINK_MQTT_PASSWORD");
    if (!target.user.empty())
      check(mosquitto_username_pw_set(client_.get(), target.user.c_str(),
                                      password.empty() ? nullptr : password.c_str()));
    if (target.tls) {
      const bool own = !target.trusted.empty();
      check(mosquitto_tls_set(client_.get(), own ? target.trusted.c_str() : nullptr,
                              own ? nullptr : "/etc/ssl/certs", nullptr, nullptr, nullptr));
    }
    check(mosquitto_connect_async(client_.get(), target.address.host.c_str(), target.address.port,
                                  static_cast<int>(kFeedPatience / 1s)));
    run_until([&] { return answer_.has_value(); }, stop);
  }
  MqttConnection(const MqttConnection&) = delete;
  MqttConnection& operator=(const MqttConnection&) = delete;
  ~MqttConnection() { mosquitto_disconnect(client_.get()); }

  void publish(const std::vector<MqttMessage>& messages, const std::stop_token& stop) {
    for (const auto& [topic, payload] : messages) {
      ++unconfirmed_;
      check(mosquitto_publish(client_.get(), nullptr, topic.c_str(),
                              static_cast<int>(payload.size()), payload.data(), 1, false));
    }
    check(mosquitto_loop(client_.get(), 0, 1));
    run_until([&] { return unconfirmed_ == 0; }, stop);
  }

 private:
  void listen() {
    mosquitto_connect_callback_set(client_.get(), [](mosquitto*, void* self, int answer) {
      static_cast<MqttConnection*>(self)->answer_ = answer;
    });
    mosquitto_publish_callback_set(client_.get(), [](mosquitto*, void* self, int) {
      --static_cast<MqttConnection*>(self)->unconfirmed_;
      static_cast<MqttConnection*>(self)->heard_at_ = now();
    });
    mosquitto_log_callback_set(client_.get(),
                               [](mosquitto*, void* self, int level, const char* text) {
                                 auto& detail = static_cast<MqttConnection*>(self)->error_detail_;
                                 if (level == MOSQ_LOG_ERR && detail.empty()) detail = text;
                               });
  }

  void run_until(const std::function<bool()>& is_done, const std::stop_token& stop) {
    heard_at_ = now();
    while (!is_done()) {
      if (stop.stop_requested() || now() - heard_at_ > kFeedPatience)
        fail("{} does not answer", name_);
      check(mosquitto_loop(client_.get(), 100, 1));
    }
    check(MOSQ_ERR_SUCCESS);
  }

  void check(int result) const {
    const int error = errno;
    if (answer_.value_or(0) != 0)
      fail("{} refuses us: {} (check the URL's user, and PITLINK_MQTT_PASSWORD)", name_,
           mosquitto_connack_string(*answer_));
    if (result == MOSQ_ERR_SUCCESS) return;
    if (error_detail_.find("verif") != std::string::npos)
      fail(
          "the certificate of {} is not trusted, or is another host's (--feed-ca names one to "
          "trust)",
          name_);
    fail("cannot reach {}: {}", name_,
         result == MOSQ_ERR_ERRNO ? reason(error) : mosquitto_strerror(result));
  }

  std::string name_;
  std::optional<int> answer_;
  std::int64_t unconfirmed_ = 0;
  Time heard_at_;
  std::string error_detail_;
  Handle<mosquitto, mosquitto_destroy> client_;
};

class MqttServer : public FeedServer {
 public:
  explicit MqttServer(const FeedTarget& target)
      : target_(target), prefix_(percent_decoded(target.path)) {
    while (prefix_.ends_with('/')) prefix_.pop_back();
    if (prefix_.empty()) prefix_ = "pitlink";
    if (prefix_.size() > 1000 || prefix_.starts_with('$') ||
        prefix_.find_first_of("+#?") != std::string::npos ||
        mosquitto_validate_utf8(prefix_.data(), static_cast<int>(prefix_.size())) !=
            MOSQ_ERR_SUCCESS)
      fail("the topic must be plain text without \"+\", \"#\", \"?\" or a leading \"$\"");
  }

  std::string send(const FeedBatch& batch, const std::stop_token& stop) override {
    // A failure leaves no connection behind.
    auto connection = std::move(connection_);
    if (!connection) {
      connection = std::make_unique<MqttConnection>(target_, stop);
      for (const auto& sent : recent_) connection->publish(sent.messages, stop);
    }
    auto messages = mqtt_messages(batch, prefix_);
    connection->publish(messages, stop);
    connection_ = std::move(connection);
    remember(std::move(messages));
    return "";
  }

 private:
  struct Sent {
    Time at;
    std::vector<MqttMessage> messages;
    std::size_t bytes = 0;
  };

  void remember(std::vector<MqttMessage> messages) {
    auto& sent = recent_.emplace_back(Sent{now(), std::move(messages)});
    for (const auto& message : sent.messages) sent.bytes += message.payload.size();
    recent_bytes_ += sent.bytes;
    while (!recent_.empty() &&
           (now() - recent_.front().at > kResentSpan || recent_bytes_ > kMostResentBytes)) {
      recent_bytes_ -= recent_.front().bytes;
      recent_.pop_front();
    }
  }

  FeedTarget target_;
  std::string prefix_;
  std::unique_ptr<MqttConnection> connection_;
  std::deque<Sent> recent_;
  std::size_t recent_bytes_ = 0;
};

}  // namespace

std::unique_ptr<FeedServer> make_mqtt_server(const FeedTarget& target) {
  return std::make_unique<MqttServer>(target);
}

}  // namespace pitlink::pit
#else
std::unique_ptr<pitlink::pit::FeedServer> pitlink::pit::make_mqtt_server(
    const FeedTarget& /*target*/) {
  fail("this build has no MQTT (install libmosquitto-dev, and build again)");
}
#endif
