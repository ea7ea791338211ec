#include "common/net/key.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/sys/error.h"
#include "common/sys/machine.h"
#include "common/sys/sha256.h"

namespace pitlink {
namespace {

// Crockford's base 32, which has no I, L, O or U to misread.
constexpr std::string_view kAlphabet = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";
constexpr std::size_t kKeyDigits = 26;
constexpr std::size_t kCodeDigits = 28;
// A prime below 32 * 32: any one wrong digit, or two neighbours swapped, changes the remainder.
constexpr std::size_t kCheckModulus = 1021;

std::string digits_of(const Key& key) {
  std::string digits;
  std::size_t check = 0;
  for (std::size_t index = 0; index < kKeyDigits; ++index) {
    std::size_t value = 0;
    for (auto bit = index * 5; bit < index * 5 + 5; ++bit) {
      value = value << 1 | (bit < 128 ? (key[bit / 8] >> (7 - bit % 8)) & 1 : 0);
    }
    digits += kAlphabet[value];
    check = (check * 32 + value) % kCheckModulus;
  }
  return digits + kAlphabet[check / 32] + kAlphabet[check % 32];
}

/// The key, complete and synced, under a name of its own beside `file`.
fs::path write_draft(const fs::path& file, const Key& key) {
  make_folders(file.parent_path());
  auto draft = fs::path(file) += fmt::format(".{:x}", random_id());
  write_new_file(draft, as_bytes(pairing_code(key) + "\n"), 0600);
  // A key that root makes in the service's folder must be the service's to read.
  struct stat folder{};
  if (geteuid() == 0 && stat(fs::absolute(file).parent_path().c_str(), &folder) == 0 &&
      lchown(draft.c_str(), folder.st_uid, folder.st_gid) == 0)
    File(draft, O_RDONLY).sync();
  return draft;
}

}  // namespace

std::string fingerprint(const Key& key) {
  Sha256 hash;
  hash.add(as_bytes("pitlink fingerprint"));
  hash.add(key);
  return hash.hex().substr(0, 16);
}

std::string pairing_code(const Key& key) {
  auto code = digits_of(key);
  for (auto at = kCodeDigits - 4; at > 0; at -= 4) code.insert(at, "-");
  return code;
}

Key parse_pairing_code(std::string_view code) {
  std::string digits;
  for (const unsigned char typed : code) {
    // Chat programs and word processors put in their own dashes and spaces.
    if (std::isalnum(typed) == 0) continue;
    const auto upper = static_cast<char>(std::toupper(typed));
    digits += upper == 'O' ? '0' : upper == 'I' || upper == 'L' ? '1' : upper;
  }
  if (digits.size() != kCodeDigits) {
    fail("a pairing code has {} letters and digits, and this has {}: check it for a typo",
         kCodeDigits, digits.size());
  }
  Key key{};
  for (std::size_t bit = 0; bit < 128; ++bit) {
    const auto value = kAlphabet.find(digits[bit / 5]) >> (4 - bit % 5) & 1;
    key[bit / 8] = static_cast<std::uint8_t>(key[bit / 8] << 1 | value);
  }
  if (digits_of(key) != digits)
    fail("the pairing code has a typo: compare it with what `pitlink-car key` prints");
  return key;
}

void refuse_pairing_code(std::string_view name, std::string_view wanted) {
  try {
    (void)parse_pairing_code(name);
  } catch (const std::runtime_error&) {
    return;
  }
  fail("this is a pairing code, but {} belongs here", wanted);
}

Key read_key(const fs::path& file) {
  refuse_pairing_code(file.filename().string(), "the name of a key file");
  const auto text = read_text(file, 4096);
  try {
    return parse_pairing_code(text);
  } catch (const std::exception& error) {
    fail("{} is not a key file: {}", file.string(), error.what());
  }
}

void write_key(const fs::path& file, const Key& key) {
  fs::rename(write_draft(file, key), file);
  sync_folder(file.parent_path());
}

Key read_or_make_key(const fs::path& file) {
  if (std::error_code ignored; !fs::exists(file, ignored)) {
    Key key{};
    fill_randomly(key);
    const auto draft = write_draft(file, key);
    // Of two first starts at once, the later must not replace the key that the earlier is using.
    if (renameat2(AT_FDCWD, draft.c_str(), AT_FDCWD, file.c_str(), RENAME_NOREPLACE) != 0) {
      errno == EEXIST ? (void)fs::remove(draft) : fs::rename(draft, file);
    }
    sync_folder(file.parent_path());
  }
  return read_key(file);
}

}  // namespace pitlink
