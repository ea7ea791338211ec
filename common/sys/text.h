// Bytes as text, however people's programs have saved it.
#pragma once

#include <memory>
#include <string>
#include <string_view>

namespace pitlink {

/// Turns a file's bytes into UTF-8, from the encoding that ICU finds in them. Not thread-safe.
class TextDecoder {
 public:
  /// `sample` is the file, or its start.
  explicit TextDecoder(std::string_view sample);
  TextDecoder(TextDecoder&&) noexcept;
  TextDecoder& operator=(TextDecoder&&) noexcept;
  ~TextDecoder();

  /// The file's next bytes; a letter may be split between two calls. A byte-order mark is dropped.
  [[nodiscard]] std::string decode(std::string_view bytes, bool last);

  [[nodiscard]] const std::string& encoding() const { return encoding_; }
  [[nodiscard]] bool is_certain() const { return confidence_ == 100; }

 private:
  struct Converter;

  std::string encoding_ = "UTF-8";
  int confidence_ = 0;
  std::unique_ptr<Converter> converter_;
};

[[nodiscard]] std::string with_plain_line_ends(std::string text);

}  // namespace pitlink
