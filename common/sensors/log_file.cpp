#include "common/sensors/log_file.h"

namespace pitlink {

LogFile::LogFile(const fs::path& path) : file_(path, O_RDONLY) {
  TextDecoder decoder(as_text(file_.read_at(0, 4096)));
  // Any other log is taken byte by byte: it may be binary, and what counts in it is ASCII.
  if (decoder.is_certain()) decoder_ = std::move(decoder);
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
  if (decoder_) {
    text_ += decoder_->decode(as_text(block), block.size() < kBlockBytes);
  } else {
    text_ += as_text(block);
  }
  next_feed_ = text_.find('\n');
  next_return_ = text_.find('\r');
  return !block.empty();
}

}  // namespace pitlink
