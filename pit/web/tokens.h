// The secret in each role's address, and the page's certificate. They are kept in one folder, and
// so survive restarts. Any thread.
#pragma once

#include <optional>

#include "common/net/address.h"
#include "common/sys/file.h"
#include "common/sys/guarded.h"

namespace pitlink::pit {

enum class Role : std::uint8_t { kWatcher, kEngineer };

struct PageAddresses {
  std::string watch;
  std::string engineer;
};

class Tokens {
 public:
  /// pitlink/web in the user's config folder.
  [[nodiscard]] static fs::path usual_folder();

  /// Makes those that are missing. Throws when they can be neither read nor saved.
  explicit Tokens(fs::path folder);

  [[nodiscard]] std::optional<Role> role_of(std::string_view token) const;
  /// An empty host gives the address that others are likeliest to reach.
  [[nodiscard]] PageAddresses addresses(Address served) const;

  void replace(Role role);
  /// Takes up what another program has replaced.
  void reload();
  /// Rises whenever a token has changed.
  [[nodiscard]] int version(Role role) const;

  /// With its key, in PEM form. It is made at the first call.
  [[nodiscard]] std::string certificate() const;

 private:
  struct Token {
    std::string text;
    int version = 0;
  };

  void store(Role role, const std::string& text);

  fs::path folder_;
  Guarded<std::array<Token, 2>> tokens_;  ///< By role.
};

}  // namespace pitlink::pit
