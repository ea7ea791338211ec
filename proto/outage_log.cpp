#include "proto/outage_log.h"

namespace pitlink {
namespace {

// The end of a silence is seen up to one call late.
constexpr Duration kUnexplainedSilence = 100ms;

}  // namespace

std::vector<OutageLog::Change> OutageLog::update(const LinkState& link, Time now) {
  if (!link.up) {
    if (!silent_since_) silent_since_ = now;
    return now - *silent_since_ > longest_held_back_ ? end(now) : std::vector<Change>();
  }
  const auto late = link.peer_lateness - lateness_before_;
  const bool lost =
      silent_since_ && (late <= 0us || now - *silent_since_ > late + kUnexplainedSilence);
  auto changes = lost ? end(now) : std::vector<Change>();
  if (!up_) changes.push_back({.up = true, .at = now});
  up_ = true;
  silent_since_.reset();
  lateness_before_ = link.peer_lateness;
  return changes;
}

std::vector<OutageLog::Change> OutageLog::end(Time now) {
  if (!up_) return {};
  up_ = false;
  return {{.up = false, .at = silent_since_.value_or(now)}};
}

std::vector<OutageLog::Change> OutageLog::close() {
  return silent_since_ ? end(*silent_since_) : std::vector<Change>();
}

}  // namespace pitlink
