#include "common/net/key.h"

#include "common/net/address.h"
#include "common/net/tls.h"
#include "support/scratch.h"

namespace pitlink {
namespace {

constexpr Key kKey{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 255};

TEST(PairingCode, IsTakenInAnyCaseAndSpacing) {
  EXPECT_EQ(pairing_code(kKey).substr(0, 14), "000G-40R4-0M30");
  auto typed = pairing_code(kKey);
  std::ranges::replace(typed, '-', ' ');
  std::ranges::replace(typed, '0', 'o');
  std::ranges::replace(typed, 'G', 'g');
  EXPECT_EQ(parse_pairing_code("\t" + typed + "\r\n"), kKey);
}

TEST(PairingCode, AnyOneWrongCharacterIsCalledATypo) {
  const auto code = pairing_code(kKey);
  for (std::size_t at = 0; at < code.size(); ++at) {
    for (const char wrong : std::string_view("0123456789ABCDEFGHJKMNPQRSTUVWXYZ")) {
      auto typed = code;
      typed[at] = wrong;
      if (typed == code) continue;
      EXPECT_THAT([&] { (void)parse_pairing_code(typed); }, throws_with("typo")) << typed;
    }
  }
}

TEST(KeyFile, IsMadeOnceAndOnlyItsOwnerReadsIt) {
  const Scratch scratch;
  const auto file = scratch.path() / "new/key";
  const auto key = read_or_make_key(file);
  EXPECT_EQ(read_or_make_key(file), key);
  EXPECT_NE(read_or_make_key(scratch.path() / "other"), key);
  EXPECT_EQ(fs::status(file).permissions(), fs::perms::owner_read | fs::perms::owner_write);
}

TEST(KeyFile, ADamagedOneIsReportedAndKept) {
  const Scratch scratch;
  const auto file = scratch.put("key", "hello");
  EXPECT_THAT([&] { (void)read_or_make_key(file); }, throws_with("is not a key file"));
  EXPECT_EQ(as_text(content_of(file)), "hello");
}

/// The pit's state after a handshake, and what the car then reads.
std::pair<TlsStream::State, std::string> shake_hands(const Key& pit_key) {
  const TlsContext car_context(TlsContext::Role::kCar, kKey);
  const TlsContext pit_context(TlsContext::Role::kPit, pit_key);
  TlsStream car(car_context);
  TlsStream pit(pit_context);
  Bytes to_car;
  Bytes to_pit;
  Bytes plain;
  auto state = pit.receive({}, plain, to_car);
  car.receive(std::exchange(to_car, {}), plain, to_pit);
  state = state == TlsStream::State::kHandshake ? pit.receive(to_pit, plain, to_car) : state;
  pit.send(as_bytes("secret"), to_car);
  EXPECT_EQ(as_text(to_car).find("secret"), std::string_view::npos);
  car.receive(to_car, plain, to_pit);
  return {state, std::string(as_text(plain))};
}

TEST(Tls, TheSameKeyOpensIt) {
  EXPECT_EQ(shake_hands(kKey), std::pair(TlsStream::State::kOpen, std::string("secret")));
}

TEST(Tls, AnotherKeyIsNamedAsTheReason) {
  EXPECT_EQ(shake_hands({}), std::pair(TlsStream::State::kWrongKey, std::string()));
}

TEST(Address, IsReadInEveryUsualForm) {
  EXPECT_EQ(parse_address("car.local"), (Address{"car.local", 7460}));
  EXPECT_EQ(parse_address("10.0.0.1:99"), (Address{"10.0.0.1", 99}));
  EXPECT_EQ(parse_address(":99"), (Address{"", 99}));
  EXPECT_EQ(parse_address("fe80::1%wlan0"), (Address{"fe80::1%wlan0", 7460}));
  EXPECT_EQ(parse_address("[::1]:99"), (Address{"::1", 99}));
  for (const auto* wrong : {"", "car:", "car:0", "car:70000", "car:x", "a b", "[::1]99"}) {
    EXPECT_THAT([&] { (void)parse_address(wrong); }, throws_with("HOST:PORT")) << wrong;
  }
}

}  // namespace
}  // namespace pitlink
