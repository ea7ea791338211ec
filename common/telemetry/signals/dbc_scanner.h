// Cuts a DBC file into statements and their words. Its errors say what was expected. Not
// thread-safe.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace pitlink {

class DbcScanner {
 public:
  /// The text is UTF-8 with plain line feeds, and must outlive the scanner.
  explicit DbcScanner(std::string_view text) : text_(text) {}

  /// Passes over the rest of the present statement. Returns the next one's keyword, or "" at the
  /// end.
  [[nodiscard]] std::string_view next_statement();
  /// Where the present statement starts.
  [[nodiscard]] int line() const { return line_; }

  [[nodiscard]] std::string_view rest_of_line() const {
    return text_.substr(at_, text_.find('\n', at_) - at_);
  }

  /// All of these pass over blanks, and over line ends up to the next statement.
  [[nodiscard]] bool at_end();
  [[nodiscard]] bool at_digit();
  [[nodiscard]] bool at_quote() { return !at_end() && text_[at_] == '"'; }
  [[nodiscard]] bool take(char mark);
  void expect(char mark);
  [[nodiscard]] std::string_view name();
  /// It may also hold "-" and ".", as some tools allow.
  [[nodiscard]] std::string_view loose_name();
  [[nodiscard]] double number();
  [[nodiscard]] std::int64_t whole();
  /// On one line.
  [[nodiscard]] std::string quoted();
  /// On this line.
  void skip_past(char mark);
  /// Passes over a text that may run over several lines and hold anything, up to `";`.
  void skip_comment();

 private:
  void skip_blanks();
  void pass_rest_of_statement();
  /// Where the text ends, if this quote closes it.
  [[nodiscard]] std::optional<std::size_t> end_of_comment(std::size_t quote) const;
  [[nodiscard]] bool starts_statement(std::size_t line_start) const;
  [[noreturn]] void expected(std::string_view what) const;

  std::string_view text_;
  std::size_t at_ = 0;
  std::size_t counted_to_ = 0;
  int line_ = 0;
  bool in_statement_ = false;       ///< And not in a remark, such as one after "//".
  std::size_t unclosed_until_ = 0;  ///< A comment that opens before this is known never to close.
};

}  // namespace pitlink
