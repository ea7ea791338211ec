#include "pit/control/pairing.h"

#include "common/outing/outing_files.h"
#include "common/sys/error.h"

namespace pitlink::pit {
namespace {

// A key that has worked before is not held up for a car that is out of range.
constexpr Duration kPatienceWithSavedKey = 700ms;

[[noreturn]] void ask_for_code(const char* because) {
  fail("{}: enter the code that \"sudo pitlink-car key\" prints on it", because);
}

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

Pairing::Pairing(const Options& options, Address car, const std::string& code,
                 const std::string& announced)
    : car_(std::move(car)), typed_(!code.empty()) {
  if (options.insecure) return;
  if (typed_) new_key_ = parse_pairing_code(code);
  // A car that has moved to another address is known by its key.
  if (!typed_ && !announced.empty()) new_key_ = known_key(announced);
  const auto key = new_key_ ? new_key_ : find_key(options, car_);
  if (!key || (!typed_ && !announced.empty() && fingerprint(*key) != announced))
    ask_for_code("this car is new here");
  trial_.emplace(car_, *key);
}

bool Pairing::finish() {
  if (!trial_) return true;
  switch (trial_->result().state) {
    case KeyTrial::Result::State::kWorks:
      if (new_key_) write_key(saved_key_file(car_), *new_key_);
      return true;
    case KeyTrial::Result::State::kWrongKey:
      ask_for_code(typed_ ? "that is not this car's code" : "this car has another key");
    default: return !new_key_ && now() - began_ > kPatienceWithSavedKey;
  }
}

}  // namespace pitlink::pit
