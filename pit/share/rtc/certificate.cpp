#include "pit/share/rtc/certificate.h"

#include <fmt/ranges.h>
#include <openssl/pem.h>
#include <openssl/x509v3.h>

#include "common/sys/error.h"
#include "common/sys/machine.h"

namespace pitlink::pit {
namespace {

using Bio = Handle<BIO, BIO_free>;

void add_extension(X509& certificate, int kind, const std::string& value) {
  const Handle<X509_EXTENSION, X509_EXTENSION_free> extension(
      X509V3_EXT_conf_nid(nullptr, nullptr, kind, value.c_str()));
  if (extension) X509_add_ext(&certificate, extension.get(), -1);
}

std::string alternative_names(const std::vector<std::string>& hosts) {
  std::vector<std::string> names;
  for (const auto& host : hosts) {
    const Handle<ASN1_OCTET_STRING, ASN1_OCTET_STRING_free> address(a2i_IPADDRESS(host.c_str()));
    names.push_back((address ? "IP:" : "DNS:") + host);
  }
  return fmt::format("{}", fmt::join(names, ","));
}

}  // namespace

Certificate Certificate::make(const std::vector<std::string>& hosts) {
  Certificate made;
  made.key_.reset(EVP_PKEY_Q_keygen(nullptr, nullptr, "EC", "P-256"));
  made.certificate_.reset(X509_new());
  auto* certificate = made.certificate();
  if (!made.key_ || certificate == nullptr) fail("cannot make a certificate");
  X509_set_version(certificate, X509_VERSION_3);
  ASN1_INTEGER_set_uint64(X509_get_serialNumber(certificate), random_id());
  // A board without a clock may make it in any year, and nobody vouches for it anyway.
  ASN1_TIME_set_string_X509(X509_getm_notBefore(certificate), "20200101000000Z");
  ASN1_TIME_set_string_X509(X509_getm_notAfter(certificate), "20491231000000Z");
  auto* name = X509_get_subject_name(certificate);
  X509_NAME_add_entry_by_txt(name, "CN", MBSTRING_ASC, as_bytes("Pitlink").data(), -1, -1, 0);
  X509_set_issuer_name(certificate, name);
  X509_set_pubkey(certificate, made.key());
  add_extension(*certificate, NID_ext_key_usage, "serverAuth");
  if (!hosts.empty()) add_extension(*certificate, NID_subject_alt_name, alternative_names(hosts));
  if (X509_sign(certificate, made.key(), EVP_sha256()) == 0) fail("cannot sign a certificate");
  return made;
}

Certificate Certificate::from_pem(const std::string& pem) {
  const Bio text(BIO_new_mem_buf(pem.data(), static_cast<int>(pem.size())));
  const auto no_password = [](char*, int, int, void*) { return 0; };
  Certificate read;
  read.certificate_.reset(PEM_read_bio_X509(text.get(), nullptr, no_password, nullptr));
  read.key_.reset(PEM_read_bio_PrivateKey(text.get(), nullptr, no_password, nullptr));
  if (!read.certificate_ || !read.key_ ||
      X509_check_private_key(read.certificate(), read.key()) != 1)
    fail("it does not hold a certificate and then its key, in PEM form");
  return read;
}

std::string Certificate::pem() const {
  const Bio text(BIO_new(BIO_s_mem()));
  PEM_write_bio_X509(text.get(), certificate());
  PEM_write_bio_PrivateKey(text.get(), key(), nullptr, nullptr, 0, nullptr, nullptr);
  char* start = nullptr;
  const auto size = BIO_get_mem_data(text.get(), &start);
  return {start, static_cast<std::size_t>(size)};
}

std::string fingerprint_of(const X509& certificate) {
  std::array<unsigned char, 32> digest{};
  X509_digest(&certificate, EVP_sha256(), digest.data(), nullptr);
  return fmt::format("{:02X}", fmt::join(digest, ":"));
}

}  // namespace pitlink::pit
