// A self-signed certificate with its private key, for https and for WebRTC's DTLS. It never
// changes, so any thread may use it.
#pragma once

#include <openssl/evp.h>
#include <openssl/x509.h>

#include <string>
#include <vector>

#include "common/sys/handle.h"

namespace pitlink::pit {

class Certificate {
 public:
  /// A new one, for these host names and addresses.
  [[nodiscard]] static Certificate make(const std::vector<std::string>& hosts);
  /// Reads what `pem` gave. Throws when that is damaged.
  [[nodiscard]] static Certificate from_pem(const std::string& pem);

  /// The certificate, and then the key.
  [[nodiscard]] std::string pem() const;
  [[nodiscard]] X509* certificate() const { return certificate_.get(); }
  [[nodiscard]] EVP_PKEY* key() const { return key_.get(); }

 private:
  Handle<X509, X509_free> certificate_;
  Handle<EVP_PKEY, EVP_PKEY_free> key_;
};

/// Its SHA-256, as "AB:12:…".
[[nodiscard]] std::string fingerprint_of(const X509& certificate);

}  // namespace pitlink::pit
