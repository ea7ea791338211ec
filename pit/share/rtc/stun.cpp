#include "pit/share/rtc/stun.h"

extern "C" {
#include <libavutil/crc.h>
}
#include <openssl/crypto.h>
#include <openssl/hmac.h>

#include "pit/share/rtc/network_order.h"

namespace pitlink::pit {
namespace {

constexpr std::size_t kStunHeaderBytes = 20;
constexpr std::size_t kSignatureBytes = 20;
constexpr std::uint32_t kMagicCookie = 0x2112A442;

enum StunCode : std::uint16_t {
  kBindingRequest = 0x0001,
  kBindingSuccess = 0x0101,
  kUserName = 0x0006,
  kIntegrity = 0x0008,
  kMappedAddress = 0x0020,
  kUseCandidate = 0x0025,
  kChecksum = 0x8028,
};

/// A signature and a checksum each cover the message as if it ended with them.
void count_in_attribute(Bytes& message, std::size_t value_bytes) {
  const auto length = message.size() - kStunHeaderBytes + 4 + value_bytes;
  message[2] = static_cast<std::uint8_t>(length >> 8);
  message[3] = static_cast<std::uint8_t>(length);
}

Bytes signature_for(ByteView message, const std::string& password) {
  Bytes signature(kSignatureBytes);
  HMAC(EVP_sha1(), password.data(), static_cast<int>(password.size()), message.data(),
       message.size(), signature.data(), nullptr);
  return signature;
}

void append_attribute(Bytes& message, StunCode code, ByteView value) {
  append_number(message, code, 2);
  append_number(message, value.size(), 2);
  append_bytes(message, value);
}

}  // namespace

std::optional<StunCheck> StunCheck::read(ByteView packet) {
  if (packet.size() < kStunHeaderBytes || number_at(packet, 0, 2) != kBindingRequest ||
      number_at(packet, 4, 4) != kMagicCookie)
    return std::nullopt;
  StunCheck check{.transaction = {packet.begin() + 4, packet.begin() + kStunHeaderBytes}};
  for (std::size_t at = kStunHeaderBytes; at + 4 <= packet.size();) {
    const auto code = number_at(packet, at, 2);
    const std::size_t size = number_at(packet, at + 2, 2);
    if (at + 4 + size > packet.size()) break;
    const auto value = packet.subspan(at + 4, size);
    if (code == kUserName) check.recipient = as_text(value).substr(0, as_text(value).find(':'));
    if (code == kUseCandidate) check.nominates = true;
    if (code == kIntegrity && size == kSignatureBytes) {
      append_bytes(check.signed_part, packet.first(at));
      count_in_attribute(check.signed_part, kSignatureBytes);
      append_bytes(check.signature, value);
      return check;
    }
    at += 4 + (size + 3) / 4 * 4;
  }
  return std::nullopt;
}

bool StunCheck::is_signed_with(const std::string& password) const {
  return CRYPTO_memcmp(signature_for(signed_part, password).data(), signature.data(),
                       kSignatureBytes) == 0;
}

Bytes StunCheck::answer(ByteView address, std::uint16_t port, const std::string& password) const {
  Bytes message;
  append_number(message, kBindingSuccess, 2);
  append_number(message, 0, 2);
  append_bytes(message, transaction);

  Bytes mapped;
  append_number(mapped, address.size() == 4 ? 1 : 2, 2);
  append_number(mapped, port ^ kMagicCookie >> 16, 2);
  for (std::size_t at = 0; at < address.size(); ++at)
    mapped.push_back(address[at] ^ transaction[at]);
  append_attribute(message, kMappedAddress, mapped);

  count_in_attribute(message, kSignatureBytes);
  append_attribute(message, kIntegrity, signature_for(message, password));

  count_in_attribute(message, 4);
  constexpr std::uint32_t kChecksumMask = 0x5354554E;
  const auto crc =
      ~av_crc(av_crc_get_table(AV_CRC_32_IEEE_LE), ~0U, message.data(), message.size());
  Bytes checksum;
  append_number(checksum, crc ^ kChecksumMask, 4);
  append_attribute(message, kChecksum, checksum);
  return message;
}

}  // namespace pitlink::pit
