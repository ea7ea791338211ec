#include "common/sys/sha256.h"

#include <openssl/evp.h>

#include <array>

#include "common/sys/error.h"
#include "common/sys/handle.h"

namespace pitlink {

Sha256::Sha256() : context_(EVP_MD_CTX_new(), EVP_MD_CTX_free) {
  if (!context_ || EVP_DigestInit(context_.get(), EVP_sha256()) != 1) fail("cannot set up SHA-256");
}

void Sha256::add(ByteView bytes) {
  EVP_DigestUpdate(context_.get(), bytes.data(), bytes.size());
  size_ += std::ssize(bytes);
}

void Sha256::add_from(const File& file, std::int64_t end) {
  while (size_ < end) {
    const auto bytes =
        file.read_at(size_, static_cast<std::size_t>(std::min<std::int64_t>(end - size_, 1 << 18)));
    if (bytes.empty()) fail("{} is shorter than expected", file.path().string());
    add(bytes);
  }
}

std::string Sha256::hex() const {
  const Handle<EVP_MD_CTX, EVP_MD_CTX_free> copy(EVP_MD_CTX_new());
  std::array<std::uint8_t, 32> digest{};
  if (!copy || EVP_MD_CTX_copy_ex(copy.get(), context_.get()) != 1 ||
      EVP_DigestFinal_ex(copy.get(), digest.data(), nullptr) != 1) {
    fail("cannot compute SHA-256");
  }
  std::string text;
  for (const auto byte : digest) text += fmt::format("{:02x}", byte);
  return text;
}

}  // namespace pitlink
