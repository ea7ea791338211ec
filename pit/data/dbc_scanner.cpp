#include "pit/data/dbc_scanner.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "common/sys/error.h"
#include "proto/plain_text.h"

namespace pitlink::pit {
namespace {

constexpr auto kNowhere = std::string_view::npos;
constexpr std::size_t kLongestWord = 256;

bool is_name_letter(char letter) {
  const auto code = static_cast<unsigned char>(letter);
  return std::isalnum(code) != 0 || letter == '_' || code >= 0x80;
}

}  // namespace

std::string_view DbcScanner::next_statement() {
  if (line_ > 0) at_ = std::min(text_.find('\n', at_), text_.size());
  at_ = std::min(text_.find_first_not_of(" \t\n", at_), text_.size());
  line_ = std::max(line_, 1) +
          static_cast<int>(std::ranges::count(text_.substr(counted_to_, at_ - counted_to_), '\n'));
  counted_to_ = at_;
  const auto rest = text_.substr(at_);
  const auto size =
      static_cast<std::size_t>(std::ranges::find_if_not(rest, is_name_letter) - rest.begin());
  at_ += size;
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
  std::uint64_t value = 0;
  const auto [stop, error] =
      std::from_chars(text_.data() + at_, text_.data() + text_.size(), value);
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

void DbcScanner::skip_comment() {
  const auto opening = text_.find_first_of("\"\n", at_);
  if (opening == kNowhere || text_[opening] == '\n') return;
  const auto first_line_end = text_.find('\n', opening);
  for (auto quote = opening; (quote = text_.find_first_of("\"\n", quote + 1)) != kNowhere;) {
    if (text_[quote] == '\n') continue;
    const auto line_start = text_.rfind('\n', quote);
    // A quote in a later statement shows that this text was never closed.
    if (quote > first_line_end && starts_statement(line_start)) {
      const auto line = text_.substr(line_start + 1, quote - line_start);
      const auto after = text_.find_first_not_of(" \t", quote + 1);
      if (std::ranges::count(line, '"') == 1 && after != kNowhere && text_[after] != ';' &&
          text_[quote - 1] != '\\')
        break;
    }
    const auto mark = text_.find_first_not_of(" \t\n", quote + 1);
    const auto beyond = mark == kNowhere ? mark : text_.find_first_not_of(" \t", mark + 1);
    const bool ends_line = beyond == kNowhere || text_[beyond] == '\n';
    const bool closed =
        mark == kNowhere || (text_[mark] == ';' && (ends_line || text_[quote - 1] != '\\'));
    const bool lacks_semicolon = !closed && text_[quote + 1] == '\n' && text_[quote - 1] != '\\' &&
                                 starts_statement(quote + 1);
    if (!closed && !lacks_semicolon) continue;
    at_ = closed ? std::min(mark, text_.size()) : quote;
    return;
  }
  fail("the text has no closing quote");
}

void DbcScanner::expected(std::string_view what) const {
  const auto rest = text_.substr(at_, 20);
  const auto found = plain_text(rest.substr(0, rest.find('\n')), 16);
  fail("expected {} {}", what,
       found.empty() ? "before the end of the line" : "at \"" + found + "\"");
}

}  // namespace pitlink::pit
