// A settings file of sections and "name=value" lines, in plain UTF-8. Not thread-safe.
#pragma once

#include <map>
#include <optional>
#include <string>

namespace pitlink::pit {

class IniFile {
 public:
  /// Passes over lines that make no sense.
  explicit IniFile(const std::string& text);

  /// A key is "section/name" in lower case, however the file spells it.
  [[nodiscard]] std::optional<std::string> get(const std::string& key) const;
  void set(const std::string& key, const std::string& value);
  void remove(const std::string& key) { written_.erase(key); }

  [[nodiscard]] std::map<std::string, std::string> values() const { return written_; }
  [[nodiscard]] std::string text() const;

 private:
  std::map<std::string, std::string> written_;
};

}  // namespace pitlink::pit
