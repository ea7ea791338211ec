#include "common/sys/machine.h"

#include <malloc.h>
#include <sys/random.h>
#include <unistd.h>

#include <array>

#include "common/sys/error.h"
#include "proto/fields.h"

namespace pitlink {
namespace {

fs::path user_folder(const char* variable, const char* below_home) {
  if (const auto set = environment(variable); !set.empty()) return fs::path(set) / "pitlink";
  const auto home = environment("HOME");
  return home.empty() ? "/var/lib/pitlink" : fs::path(home) / below_home / "pitlink";
}

}  // namespace

std::string host_name() {
  std::array<char, 65> name{};
  return gethostname(name.data(), name.size() - 1) == 0 ? name.data() : "unnamed";
}

fs::path default_key_file() { return user_folder("XDG_CONFIG_HOME", ".config") / "key"; }

fs::path default_record_folder(const char* role) {
  return user_folder("XDG_DATA_HOME", ".local/share") / role;
}

std::string environment(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

void return_large_blocks() { mallopt(M_MMAP_THRESHOLD, 128 << 10); }

void fill_randomly(std::span<std::uint8_t> bytes) {
  if (getentropy(bytes.data(), bytes.size()) != 0) fail("cannot get random numbers: {}", reason());
}

std::uint64_t random_id() {
  std::array<std::uint8_t, 8> bytes{};
  fill_randomly(bytes);
  return FieldReader(bytes).get<std::uint64_t>() | 1;
}

}  // namespace pitlink
