#include "pit/pairing.h"

#include "common/outing/layout.h"

namespace pitlink::pit {
namespace {

fs::path saved_key_file(const Address& car) {
  return default_key_file().parent_path() / "cars" / (folder_name_for(to_string(car)) + ".key");
}

}  // namespace

std::optional<Key> find_key(const Options& options, const Address& car) {
  if (!options.key_file.empty()) return read_key(options.key_file);
  for (const auto& file : {saved_key_file(car), default_key_file()}) {
    if (std::error_code ignored; fs::exists(file, ignored)) return read_key(file);
  }
  return std::nullopt;
}

std::optional<Key> known_key(const std::string& wanted_fingerprint) {
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(saved_key_file({}).parent_path(), ignored)) {
    try {
      if (const auto key = read_key(entry.path()); fingerprint(key) == wanted_fingerprint)
        return key;
    } catch (const std::runtime_error&) {
      continue;
    }
  }
  return std::nullopt;
}

void save_key(const Address& car, const Key& key) { write_key(saved_key_file(car), key); }

}  // namespace pitlink::pit
