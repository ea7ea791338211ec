#include "common/sensors/log_file.h"

namespace pitlink {
namespace {

/// What counts in a log is ASCII, so in UTF-16 every other byte is 0.
std::optional<std::size_t> find_low_byte(ByteView start) {
  for (const std::size_t low : {0U, 1U}) {
    bool fits = start.size() >= 4;
    for (std::size_t at = 2; at + 1 < start.size(); at += 2)
      fits = fits && start[at + low] != 0 && start[at + 1 - low] == 0;
    if (fits || as_text(start).starts_with(low == 0 ? "\xFF\xFE" : "\xFE\xFF")) return low;
  }
  return std::nullopt;
}

}  // namespace

LogFile::LogFile(const fs::path& path) : file_(path, O_RDONLY) {
  const auto start = file_.read_at(0, 16);
  low_byte_ = find_low_byte(start);
  if (as_text(start).starts_with("\xEF\xBB\xBF")) offset_ = 3;
  if (low_byte_ && start[*low_byte_] == 0xFF) offset_ = 2;
  fill();
}

std::vector<std::string_view> LogFile::head_lines() const {
  std::vector<std::string_view> lines;
  for (auto rest = head(); !rest.empty();) {
    const auto line = rest.substr(0, rest.find_first_of("\r\n"));
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
    if (line.find_first_not_of(" \t") != std::string_view::npos) lines.push_back(line);
  }
  return lines;
}

std::optional<std::string_view> LogFile::next_line() {
  while (true) {
    if (after_return_ && used_ < text_.size()) {
      if (text_[used_] == '\n') ++used_;
      after_return_ = false;
    }
    if (next_feed_ < used_) next_feed_ = text_.find('\n', used_);
    if (next_return_ < used_) next_return_ = text_.find('\r', used_);
    const auto end = std::min({next_feed_, next_return_, text_.size()});
    const bool ended = end < text_.size();
    const bool overlong = end - used_ > kBlockBytes;
    if (!ended && !overlong && fill()) continue;
    if (used_ == text_.size()) return std::nullopt;
    const auto line = std::string_view(text_).substr(used_, ended ? end - used_ : text_.size());
    cut_ = !ended;
    after_return_ = ended && text_[end] == '\r';
    used_ += line.size() + (ended ? 1 : 0);
    ++line_;
    return line;
  }
}

std::string_view LogFile::next_block() {
  if (used_ == text_.size()) fill();
  used_ = text_.size();
  return text_;
}

bool LogFile::fill() {
  text_.erase(0, used_);
  used_ = 0;
  const auto block = file_.read_at(offset_, kBlockBytes);
  offset_ += std::ssize(block);
  if (!low_byte_) text_ += as_text(block);
  for (auto at = low_byte_.value_or(block.size()); at < block.size(); at += 2)
    text_ += static_cast<char>(block[at]);
  next_feed_ = text_.find('\n');
  next_return_ = text_.find('\r');
  return !block.empty();
}

}  // namespace pitlink
