// Publishes to an MQTT broker, with each message acknowledged.
#include "common/sys/error.h"
#include "feed_libraries.h"
#include "pit/share/feeds/feed_server.h"

#ifdef PITLINK_HAS_MQTT
#include <mosquitto.h>
#include <mqtt_protocol.h>

#include <map>

#include "common/sys/clock.h"
#include "common/sys/handle.h"
#include "common/sys/machine.h"
#include "pit/share/feeds/feed_text.h"
#include "pit/share/feeds/recently_sent.h"

namespace pitlink::pit {
namespace {

/// The broker speaks only MQTT 3, which gives no reasons.
struct OlderBroker : std::exception {};

class MqttConnection {
 public:
  MqttConnection(const FeedTarget& target, int protocol, const std::stop_token& stop)
      : name_(to_string(target.address)), protocol_(protocol) {
    static const int kStarted = mosquitto_lib_init();
    client_.reset(kStarted == MOSQ_ERR_SUCCESS ? mosquitto_new(nullptr, true, this) : nullptr);
    if (!client_) fail("cannot start an MQTT client");
    listen();
    mosquitto_int_option(client_.get(), MOSQ_OPT_PROTOCOL_VERSION, protocol);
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

  /// Returns why the broker has refused a message, or "".
  std::string publish(const std::vector<MqttMessage>& messages, const std::stop_token& stop) {
    refusal_.clear();
    for (const auto& [topic, payload] : messages) {
      int id = 0;
      check(mosquitto_publish(client_.get(), &id, topic.c_str(), static_cast<int>(payload.size()),
                              payload.data(), 1, false));
      unconfirmed_[id] = topic;
    }
    check(mosquitto_loop(client_.get(), 0, 1));
    run_until([&] { return unconfirmed_.empty(); }, stop);
    if (over_quota_) fail("{} takes no more for now: {}", name_, refusal_);
    return refusal_;
  }

 private:
  void listen() {
    mosquitto_connect_callback_set(client_.get(), [](mosquitto*, void* self, int answer) {
      static_cast<MqttConnection*>(self)->answer_ = answer;
    });
    mosquitto_publish_v5_callback_set(
        client_.get(), [](mosquitto*, void* self, int id, int reason, const mosquitto_property*) {
          static_cast<MqttConnection*>(self)->on_answer(id, reason);
        });
    mosquitto_log_callback_set(client_.get(),
                               [](mosquitto*, void* self, int level, const char* text) {
                                 auto& detail = static_cast<MqttConnection*>(self)->error_detail_;
                                 if (level == MOSQ_LOG_ERR && detail.empty()) detail = text;
                               });
  }

  void on_answer(int id, int reason) {
    heard_at_ = now();
    const auto message = unconfirmed_.extract(id);
    if (!message || reason < MQTT_RC_UNSPECIFIED) return;
    refusal_ = fmt::format("{}: {}", message.mapped(), mosquitto_reason_string(reason));
    over_quota_ = over_quota_ || reason == MQTT_RC_QUOTA_EXCEEDED;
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
    const bool wrong_version = answer_ == CONNACK_REFUSED_PROTOCOL_VERSION ||
                               answer_ == MQTT_RC_UNSUPPORTED_PROTOCOL_VERSION;
    if (wrong_version && protocol_ == MQTT_PROTOCOL_V5) throw OlderBroker();
    if (answer_.value_or(0) != 0)
      fail("{} refuses us: {} (check the URL's user, and PITLINK_MQTT_PASSWORD)", name_,
           (protocol_ == MQTT_PROTOCOL_V5 ? mosquitto_reason_string
                                          : mosquitto_connack_string)(*answer_));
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
  int protocol_;
  std::optional<int> answer_;
  std::map<int, std::string> unconfirmed_;  ///< Their topics.
  std::string refusal_;
  bool over_quota_ = false;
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
      connection = connect(stop);
      for (const auto& sent : recent_.all()) connection->publish(sent.request, stop);
    }
    auto messages = mqtt_messages(batch, prefix_);
    auto refusal = connection->publish(messages, stop);
    connection_ = std::move(connection);
    std::size_t bytes = 0;
    for (const auto& message : messages) bytes += message.payload.size();
    recent_.add(std::move(messages), bytes);
    return refusal;
  }

 private:
  [[nodiscard]] std::unique_ptr<MqttConnection> connect(const std::stop_token& stop) const {
    try {
      return std::make_unique<MqttConnection>(target_, MQTT_PROTOCOL_V5, stop);
    } catch (const OlderBroker&) {
      return std::make_unique<MqttConnection>(target_, MQTT_PROTOCOL_V311, stop);
    }
  }

  FeedTarget target_;
  std::string prefix_;
  std::unique_ptr<MqttConnection> connection_;
  RecentlySent<std::vector<MqttMessage>> recent_;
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
