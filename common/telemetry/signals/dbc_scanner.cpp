#include "common/telemetry/signals/dbc_scanner.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "common/sys/error.h"
#include "proto/plain_text.h"

namespace pitlink {
namespace {

constexpr auto kNowhere = std::string_view::npos;
constexpr std::size_t kLongestWord = 256;

bool is_name_letter(char letter) {
  const auto code = static_cast<unsigned char>(letter);
  return std::isalnum(code) != 0 || letter == '_' || code >= 0x80;
}

}  // namespace

void DbcScanner::pass_rest_of_statement() {
  for (bool in_quotes = false; at_ < text_.size() && text_[at_] != '\n'; ++at_) {
    if (text_[at_] == '"') in_quotes = !in_quotes;
    if (text_[at_] == '/' && !in_quotes) in_statement_ = false;
    // A line may hold several statements.
    if (text_[at_] == ';' && in_statement_ && !in_quotes && starts_statement(at_ + 1)) {
      ++at_;
      return;
    }
  }
}

std::string_view DbcScanner::next_statement() {
  if (line_ > 0) pass_rest_of_statement();
  at_ = std::min(text_.find_first_not_of(" \t\n", at_), text_.size());
  line_ = std::max(line_, 1) +
          static_cast<int>(std::ranges::count(text_.substr(counted_to_, at_ - counted_to_), '\n'));
  counted_to_ = at_;
  const auto rest = text_.substr(at_);
  const auto size =
      static_cast<std::size_t>(std::ranges::find_if_not(rest, is_name_letter) - rest.begin());
  at_ += size;
  in_statement_ = size > 0;
  return rest.substr(0, std::max<std::size_t>(size, 1));
}

bool DbcScanner::starts_statement(std::size_t line_start) const {
  const auto line =
      text_.substr(std::min(text_.find_first_not_of(" \t\n", line_start), text_.size()));
  return line.empty() ||
         std::ranges::any_of(std::array{"BO_", "SG_", "CM_", "BA_", "VAL_", "SIG_", "EV_", "BU_"},
                             [&](const char* keyword) { return line.starts_with(keyword); });
}

void DbcScanner::skip_blanks() {
  at_ = std::min(text_.find_first_not_of(" \t", at_), text_.size());
  if (at_ < text_.size() && text_[at_] == '\n' && !starts_statement(at_))
    at_ = text_.find_first_not_of(" \t\n", at_);
}

bool DbcScanner::at_end() {
  skip_blanks();
  return at_ == text_.size() || text_[at_] == '\n' || text_[at_] == ';';
}

bool DbcScanner::at_digit() { return !at_end() && text_[at_] >= '0' && text_[at_] <= '9'; }

void DbcScanner::skip_past(char mark) {
  at_ = std::min(text_.find_first_of(std::string{mark, '\n'}, at_), text_.size());
  expect(mark);
}

bool DbcScanner::take(char mark) {
  if (at_end() || text_[at_] != mark) return false;
  ++at_;
  return true;
}

void DbcScanner::expect(char mark) {
  if (!take(mark)) expected(std::string{'"', mark, '"'});
}

std::string_view DbcScanner::name() {
  skip_blanks();
  const auto rest = text_.substr(at_, kLongestWord);
  const auto word = rest.substr(
      0, static_cast<std::size_t>(std::ranges::find_if_not(rest, is_name_letter) - rest.begin()));
  if (word.empty()) expected("a name");
  at_ += word.size();
  return word;
}

std::string_view DbcScanner::loose_name() {
  const auto word = name();
  auto size = word.size();
  for (; at_ < text_.size() && size < kLongestWord; ++at_, ++size) {
    if (!is_name_letter(text_[at_]) && text_[at_] != '-' && text_[at_] != '.') break;
  }
  return text_.substr(at_ - size, size);
}

double DbcScanner::number() {
  (void)take('+');
  double value = 0;
  const auto [stop, error] =
      std::from_chars(text_.data() + at_, text_.data() + text_.size(), value);
  if (error != std::errc{} || !std::isfinite(value)) expected("a number");
  at_ = static_cast<std::size_t>(stop - text_.data());
  return value;
}

std::int64_t DbcScanner::whole() {
  const bool negative = take('-');
  const bool hex = text_.substr(at_).starts_with("0x");
  std::uint64_t value = 0;
  const auto [stop, error] = std::from_chars(text_.data() + at_ + (hex ? 2 : 0),
                                             text_.data() + text_.size(), value, hex ? 16 : 10);
  if (error != std::errc{}) expected("a whole number");
  at_ = static_cast<std::size_t>(stop - text_.data());
  return static_cast<std::int64_t>(negative ? 0 - value : value);
}

std::string DbcScanner::quoted() {
  expect('"');
  std::string text;
  for (; at_ < text_.size() && text_[at_] != '"' && text_[at_] != '\n'; ++at_) {
    if (text_.substr(at_).starts_with("\\\"")) ++at_;
    text += text_[at_];
  }
  if (at_ == text_.size() || text_[at_] != '"') expected("a closing quote");
  ++at_;
  return plain_text(text, kLongestWord);
}

std::optional<std::size_t> DbcScanner::end_of_comment(std::size_t quote) const {
  const auto mark = text_.find_first_not_of(" \t\n", quote + 1);
  if (mark == kNowhere) return text_.size();
  const bool escaped = text_[quote - 1] == '\\';
  const auto beyond = text_.find_first_not_of(" \t", mark + 1);
  if (text_[mark] == ';' && (!escaped || beyond == kNowhere || text_[beyond] == '\n')) return mark;
  const bool lacks_semicolon = text_[quote + 1] == '\n' && !escaped && starts_statement(quote + 1);
  return lacks_semicolon ? std::optional(quote + 1) : std::nullopt;
}

void DbcScanner::skip_comment() {
  const auto opening = text_.find_first_of("\"\n", at_);
  if (opening == kNowhere || text_[opening] == '\n') return;
  if (opening < unclosed_until_) fail("the text has no closing quote");
  // Of a later line, until its first quote.
  std::optional<std::size_t> line_start;
  auto given_up_at = text_.size();
  for (auto quote = opening; (quote = text_.find_first_of("\"\n", quote + 1)) != kNowhere;) {
    if (text_[quote] == '\n') {
      line_start = quote;
      continue;
    }
    // A quote that opens a text in a later statement shows that this one was never closed.
    const auto after = text_.find_first_not_of(" \t", quote + 1);
    if (line_start && starts_statement(*line_start) && after != kNowhere && text_[after] != ';' &&
        text_[quote - 1] != '\\') {
      given_up_at = *line_start;
      break;
    }
    line_start.reset();
    if (const auto end = end_of_comment(quote)) {
      at_ = *end;
      return;
    }
  }
  unclosed_until_ = given_up_at;
  fail("the text has no closing quote");
}

void DbcScanner::expected(std::string_view what) const {
  const auto rest = text_.substr(at_, 20);
  const auto found = plain_text(rest.substr(0, rest.find('\n')), 16);
  fail("expected {} {}", what,
       found.empty() ? "before the end of the line" : "at \"" + found + "\"");
}

}  // namespace pitlink
