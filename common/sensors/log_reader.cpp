#include "common/sensors/log_reader.h"

#include <fcntl.h>

#include "common/sensors/candump.h"
#include "common/sys/error.h"

namespace pitlink {
namespace {

constexpr std::size_t kBlockBytes = 1 << 16;

/// Both formats are ASCII, so in UTF-16 every other byte is 0.
std::optional<std::size_t> find_low_byte(ByteView start) {
  start = start.first(std::min<std::size_t>(start.size(), 16));
  for (const std::size_t low : {0U, 1U}) {
    bool fits = start.size() >= 4;
    for (std::size_t at = 2; at + 1 < start.size(); at += 2)
      fits = fits && start[at + low] != 0 && start[at + 1 - low] == 0;
    if (fits || as_text(start).starts_with(low == 0 ? "\xFF\xFE" : "\xFE\xFF")) return low;
  }
  return std::nullopt;
}

}  // namespace

LogReader::LogReader(const fs::path& path, Source source) : file_(path, O_RDONLY), source_(source) {
  const auto start = file_.read_at(0, 16);
  low_byte_ = find_low_byte(start);
  if (as_text(start).starts_with("\xEF\xBB\xBF")) offset_ = 3;
  if (low_byte_ && start[*low_byte_] == 0xFF) offset_ = 2;
  if (source == Source::kOuting) origin_ = 0us;
}

const Reading* LogReader::next() {
  while (!take_sentence()) {
    const auto line = next_line();
    if (!line) return nullptr;
    if (parse_candump(*line, reading_)) return stamped(reading_.at);
    const auto first = line->find_first_not_of(" \t");
    if (first == std::string_view::npos || (*line)[first] == '#') continue;
    const auto skipped_before = splitter_.skipped();
    for (const char byte : *line) {
      if (splitter_.add(byte)) sentences_.push_back(splitter_.sentence());
    }
    splitter_.add('\n');
    if (sentences_.empty() && splitter_.skipped() == skipped_before) ++bad_lines_;
  }
  return stamped(sentence_at_);
}

bool LogReader::take_sentence() {
  while (!sentences_.empty()) {
    reading_.sentence = std::move(sentences_.front());
    sentences_.pop_front();
    if (const auto stamp = parse_stamp_sentence(reading_.sentence)) {
      has_stamps_ = true;
      sentence_at_ = *stamp;
      continue;
    }
    // Until its first fix, a receiver's clock may say anything.
    const auto report = has_stamps_ ? GpsReport{} : parse_nmea(reading_.sentence);
    has_fix_ = has_fix_ || report.position;
    if (has_fix_ && report.time_of_day) sentence_at_ = gps_clock_.since_first(*report.time_of_day);
    return true;
  }
  return false;
}

const Reading* LogReader::stamped(Duration at) {
  if (!origin_) origin_ = at;
  // Two buses' frames may be a little out of order, but not most of them.
  backwards_ += at - *origin_ < last_at_ ? 1 : 0;
  if (++readings_ == 200 && backwards_ > 150 && source_ == Source::kBareLog)
    fail("the times in {} do not run forwards (candump -td writes differences; use -l or -ta)",
         file_.path().string());
  // Two logs that were joined, or a clock that was set back, go on from where the first ended.
  if (source_ == Source::kBareLog && at - *origin_ < last_at_ - 1s) origin_ = at - last_at_;
  reading_.at = last_at_ = std::max(at - *origin_, last_at_);
  return &reading_;
}

std::optional<std::string_view> LogReader::next_line() {
  while (true) {
    const auto rest = std::string_view(text_).substr(used_);
    const auto end = static_cast<std::size_t>(
        std::ranges::find_if(rest, [](char letter) { return letter == '\n' || letter == '\r'; }) -
        rest.begin());
    if (end < rest.size() || rest.size() > kBlockBytes) {
      used_ += std::min(end + 1, rest.size());
      return rest.substr(0, end);
    }
    if (fill()) continue;
    if (text_.empty() || source_ == Source::kOuting) return std::nullopt;
    used_ = text_.size();
    return text_;
  }
}

bool LogReader::fill() {
  text_.erase(0, std::exchange(used_, 0));
  const auto block = file_.read_at(offset_, kBlockBytes);
  offset_ += std::ssize(block);
  if (!low_byte_) text_ += as_text(block);
  for (auto at = low_byte_.value_or(block.size()); at < block.size(); at += 2)
    text_ += static_cast<char>(block[at]);
  return !block.empty();
}

}  // namespace pitlink
