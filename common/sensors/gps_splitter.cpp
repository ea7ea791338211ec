#include "common/sensors/gps_splitter.h"

namespace pitlink {

void GpsSplitter::add(char byte) {
  if (held_.empty() && byte != '\xB5') return add_text(byte);
  held_ += byte;
  settle(false);
}

void GpsSplitter::finish() {
  settle(true);
  add_text('\n');
}

std::optional<std::string> GpsSplitter::take() {
  if (sentences_.empty()) return std::nullopt;
  auto sentence = std::move(sentences_.front());
  sentences_.pop_front();
  return sentence;
}

void GpsSplitter::settle(bool at_end) {
  std::string_view rest = held_;
  while (!rest.empty()) {
    const auto found = find_ubx_message(rest);
    if (found.state == UbxFraming::State::kUnfinished && !at_end) break;
    if (found.state == UbxFraming::State::kWhole) {
      ++ubx_messages_;
      ubx_.translate(rest.substr(0, found.bytes), sentences_);
      rest.remove_prefix(found.bytes);
      skipped_ += nmea_.skipped();
      nmea_ = {};
    } else {
      // A damaged length must not swallow the good messages behind it.
      add_text(rest[0]);
      rest.remove_prefix(1);
    }
  }
  held_.erase(0, held_.size() - rest.size());
}

void GpsSplitter::add_text(char byte) {
  if (nmea_.add(byte)) sentences_.push_back(nmea_.sentence());
}

}  // namespace pitlink
