#include "pit/share/feeds/feed_batch.h"

#include <cmath>

namespace pitlink::pit {

FeedBatcher::FeedBatcher(std::shared_ptr<const Catalogue> catalogue, std::string car,
                         WallTime started)
    : batch_{std::move(catalogue), car.empty() ? "car" : std::move(car)}, started_(started) {}

void FeedBatcher::add(Duration at, const Signal& signal, Value value) {
  if (!std::isfinite(static_cast<double>(value))) return;
  auto& last = last_[&signal];
  if (last.group.empty()) {
    const auto dot = signal.name.find('.');
    last.group = dot == 0 || dot == std::string::npos
                     ? "Math"
                     : std::string_view(signal.name).substr(0, dot);
  }
  last.repeat = last.at == started_ + at ? last.repeat + 1 : 0;
  last.at = started_ + at;
  auto& rows = batch_.rows;
  if (rows.empty() || rows.back().at != last.at || rows.back().repeat != last.repeat ||
      rows.back().group != last.group)
    rows.push_back({last.group, last.at, last.repeat, batch_.samples.size()});
  ++rows.back().count;
  batch_.samples.push_back({&signal, value});
}

void FeedBatcher::clear() {
  batch_.rows.clear();
  batch_.samples.clear();
}

std::string field_name(const Signal& signal) {
  const auto name = signal.name.substr(signal.name.find('.') + 1);
  const bool like_time =
      name.starts_with("time") && name.find_first_not_of('_', 4) == std::string::npos;
  return like_time || name.empty() ? name + "_" : name;
}

}  // namespace pitlink::pit
