// Dialling a port on this machine, in virtual time.
#include <asio/ip/tcp.hpp>

#include "pit/live/net/dialer.h"
#include "support/eventually.h"
#include "support/scratch.h"

namespace pitlink::pit {
namespace {

class DialerTest : public testing::Test {
 protected:
  DialerTest() {
    car_.open(asio::ip::tcp::v4());
    car_.bind({asio::ip::address_v4::loopback(), 0});
    dialer_.emplace(
        io_, Address{"127.0.0.1", car_.local_endpoint().port()}, nullptr,
        Dialer::Handlers{[this](const auto& connection, Handshake) { opened_ = connection; },
                         [this](const std::string& why, bool) { failures_.push_back(why); }},
        [this] { return time_; });
  }

  /// Returns whether that made a dial.
  bool dials_after(Duration pause) {
    time_ += pause;
    const auto before = dialer_->bytes_spent();
    dialer_->keep_dialling(30ms);
    return dialer_->bytes_spent() > before;
  }

  template <typename Condition>
  bool runs_until(const Condition& holds) {
    return eventually([&] {
      io_.restart();
      io_.poll();
      return holds();
    });
  }

  asio::io_context io_;
  asio::ip::tcp::acceptor car_{io_};
  Time time_{1h};
  std::shared_ptr<Connection> opened_;
  std::vector<std::string> failures_;
  std::optional<Dialer> dialer_;
};

TEST_F(DialerTest, DialsAfreshAtEachIntervalWhileNothingAnswers) {
  EXPECT_TRUE(dials_after(0ms));
  EXPECT_FALSE(dials_after(20ms));
  EXPECT_TRUE(dials_after(10ms));
  dialer_->pause(1s);
  EXPECT_FALSE(dials_after(990ms));
  EXPECT_TRUE(dials_after(10ms));
}

TEST_F(DialerTest, RestsAfterARefusalAndConnectsOnceTheCarListens) {
  ASSERT_TRUE(dials_after(0ms));
  ASSERT_TRUE(runs_until([&] { return !failures_.empty(); }));
  EXPECT_THAT(failures_[0], testing::HasSubstr("pitlink-car is not running there"));
  car_.listen();
  EXPECT_FALSE(dials_after(90ms));
  EXPECT_TRUE(dials_after(10ms));
  ASSERT_TRUE(runs_until([&] { return opened_ != nullptr; }));
  opened_->abort();
}

}  // namespace

}  // namespace pitlink::pit
