#include "pit/outings/formats/ld_layout.h"

#include <fmt/chrono.h>

#include <cstring>

#include "pit/outings/formats/short_names.h"

namespace pitlink::pit {
namespace {

constexpr std::uint32_t kLdEventAt = 0x6E2;
constexpr std::uint32_t kLdVenueAt = 0x1336;
constexpr std::uint32_t kLdVehicleAt = 0x1F54;
constexpr std::uint32_t kLdWeatherAt = 0x2C48;
constexpr std::uint32_t kLdChannelsAt = 0x3448;
constexpr std::uint32_t kLdChannelBytes = 124;
// MoTeC's own channels have lower numbers.
constexpr std::size_t kLdFirstOwnId = 20'101;

class LdBytes {
 public:
  explicit LdBytes(std::size_t size) : bytes_(size, '\0') {}

  void put16(std::size_t at, std::int64_t value) { std::memcpy(&bytes_.at(at), &value, 2); }
  void put32(std::size_t at, std::int64_t value) { std::memcpy(&bytes_.at(at), &value, 4); }
  /// A zero always follows it.
  void put_text(std::size_t at, std::size_t room, std::string_view text) {
    in_ascii(text).copy(&bytes_.at(at), room - 1);
  }
  [[nodiscard]] const std::string& bytes() const { return bytes_; }

 private:
  std::string bytes_;
};

std::string ld_header(const LdSession& session, std::int64_t channels) {
  LdBytes out(kLdChannelsAt);
  out.put32(0x00, 0x40);
  out.put32(0x08, kLdChannelsAt);
  out.put32(0x0C, kLdChannelsAt + channels * kLdChannelBytes);
  out.put32(0x24, kLdEventAt);
  out.put32(0x42, 1'000'000);
  out.put32(0x46, 12'007);  // The logger's serial number, type and version.
  out.put_text(0x4A, 8, "ADL");
  out.put16(0x52, 420);
  out.put16(0x54, 0x80);
  out.put32(0x56, channels);
  out.put32(0x5A, 0x1'0064);
  const auto local =
      fmt::localtime(static_cast<std::time_t>(session.started.time_since_epoch() / 1s));
  out.put_text(0x5E, 16, fmt::format("{:%d/%m/%Y}", local));
  out.put_text(0x7E, 16, fmt::format("{:%H:%M:%S}", local));
  out.put_text(0x9E, 64, session.driver);
  out.put_text(0xDE, 64, session.vehicle);
  out.put_text(0x15E, 64, session.venue);
  out.put32(0x5DE, 0xD2'0822);
  out.put_text(0x5E4, 64, session.session);
  out.put_text(0x624, 64, "Pitlink " PITLINK_VERSION);
  out.put16(0x66C, 99);

  out.put_text(kLdEventAt + 64, 64, session.session);
  out.put32(kLdEventAt + 0x480, kLdVenueAt);
  out.put32(kLdEventAt + 0x484, kLdWeatherAt);
  out.put_text(kLdVenueAt, 64, session.venue);
  out.put32(kLdVenueAt + 0x44A, kLdVehicleAt);
  out.put_text(kLdVehicleAt, 64, session.vehicle);
  return out.bytes();
}

}  // namespace

std::string ld_head(const LdSession& session, std::span<const LdChannel> channels) {
  // In the order of LdChannel::Type.
  constexpr std::array kTypeCodes{3, 5, 7};
  auto head = ld_header(session, std::ssize(channels));
  std::int64_t samples_at = kLdChannelsAt + std::ssize(channels) * kLdChannelBytes;
  for (std::size_t index = 0; index < channels.size(); ++index) {
    const auto& channel = channels[index];
    const auto at = std::ssize(head);
    LdBytes out(kLdChannelBytes);
    out.put32(0x00, index > 0 ? at - kLdChannelBytes : 0);
    out.put32(0x04, index + 1 < channels.size() ? at + kLdChannelBytes : 0);
    out.put32(0x08, samples_at);
    out.put32(0x0C, channel.samples);
    out.put16(0x10, static_cast<std::int64_t>(kLdFirstOwnId + index));
    out.put16(0x12, kTypeCodes.at(static_cast<std::size_t>(channel.type)));
    out.put16(0x14, channel.sample_bytes());
    out.put16(0x16, channel.rate_hz);
    out.put16(0x1A, 1);  // A factor and a divisor, after an offset of 0.
    out.put16(0x1C, 1);
    out.put16(0x1E, channel.decimals);
    out.put_text(0x20, 32, channel.name);
    out.put_text(0x40, 8, channel.short_name);
    out.put_text(0x48, 12, channel.unit);
    out.put32(0x54, channel.most);
    out.put32(0x58, channel.least);
    head += out.bytes();
    samples_at += channel.bytes();
  }
  return head;
}

}  // namespace pitlink::pit
