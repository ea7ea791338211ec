#include "pit/control/workbench.h"

#include "common/sys/clock.h"
#include "pit/outings/analysis/chart_data.h"
#include "proto/note_change.h"

namespace pitlink::pit {
namespace {

// Drawing more often while an outing is read would only slow the reading.
constexpr Duration kNewsInterval = 250ms;

}  // namespace

void Workbench::open(const fs::path& input, const std::string& car,
                     std::optional<TimeRange> footage) {
  footage_ = footage;
  if (data_ && data_->input() == input) {
    data_->catch_up();
    return take_news();
  }
  // A lap that is compared stays so, which is how two outings' laps are laid over each other.
  if (rival_ && data_ && rival_->input == data_->input()) other_data_ = std::move(data_);
  data_.reset();
  car_ = car;
  shown_.reset();
  selection_ = {};
  if (log_bytes_of(input) > 0) data_ = std::make_unique<OutingData>(input, layouts_.setup(car));
  compare_with(data_ ? rival_ : std::nullopt);
}

void Workbench::compare_with(std::optional<Rival> rival) {
  rival_ = data_ ? std::move(rival) : std::nullopt;
  if (!rival_ || rival_->input == data_->input()) {
    other_data_.reset();
  } else if (other_data_ && other_data_->input() == rival_->input) {
    other_data_->configure(rival_setup());
  } else {
    other_data_ = std::make_unique<OutingData>(rival_->input, rival_setup());
  }
  take_news();
}

// Another car has its own DBC files, but its lap is timed at these lines and drawn in these plots.
DataSetup Workbench::rival_setup() const {
  auto setup = layouts_.setup(rival_->car);
  const auto own = layouts_.setup(car_).layout;
  setup.layout.tiles = own.tiles;
  setup.layout.charts = own.charts;
  setup.layout.set_gates(data_->look().telemetry.course().gates());
  return setup;
}

const OutingData* Workbench::other_data() const {
  if (!rival_) return nullptr;
  return other_data_ ? other_data_.get() : data_.get();
}

void Workbench::update(Duration cursor) {
  const bool moved = note_change(cursor_, cursor);
  if (!data_) return;
  if (note_change(layout_version_, layouts_.version())) {
    data_->configure(layouts_.setup(car_));
    if (other_data_) other_data_->configure(rival_setup());
    looked_at_ = {};
  }
  const std::pair versions(data_->version(), other_data_ ? other_data_->version() : 0);
  if (versions != seen_versions_ && (!data_->reading() || now() - looked_at_ > kNewsInterval)) {
    seen_versions_ = versions;
    looked_at_ = now();
    take_news();
  }
  if (!moved) return;
  const auto before = lap_;
  if (!lap_ || cursor < lap_->from || cursor >= lap_->to) match_laps();
  if (!shown_ || (cursor >= shown_->from && cursor <= shown_->to)) return;
  const bool showed_lap = before && shown_->from == before->from && shown_->to == before->to;
  if (showed_lap && show_lap()) return;
  const auto length = shown_->to - shown_->from;
  const auto from = std::max(std::min(cursor - length / 10, whole_.to - length), whole_.from);
  show({from, from + length});
}

void Workbench::take_news() {
  ++data_version_;
  rival_lap_.reset();
  lap_.reset();
  match_.reset();
  auto span = footage_;
  if (data_) {
    if (const auto logged = span_of(data_->look().telemetry)) {
      const auto known = span.value_or(*logged);
      span = {std::min(known.from, logged->from), std::max(known.to, logged->to)};
    }
    const auto gates = data_->look().telemetry.course().gates();
    if (note_change(gates_, gates) && other_data_) other_data_->configure(rival_setup());
    if (rival_) rival_lap_ = other_data()->look().telemetry.course().lap_at(rival_->within);
    if (rival_lap_ && rival_lap_->to <= rival_lap_->from) rival_lap_.reset();
    match_laps();
  }
  whole_ = span.value_or(TimeRange{0s, 0s});
  whole_.to = std::max(whole_.to, whole_.from + 1s);
}

void Workbench::match_laps() {
  const auto own = data_->look();
  auto lap = own.telemetry.course().lap_at(cursor_);
  if (lap && lap->to <= lap->from) lap.reset();
  if (!note_change(lap_, lap)) return;
  ++view_version_;
  match_.reset();
  if (lap_ && rival_lap_ && !other_data()->look().telemetry.course().places().empty())
    match_.emplace(own.telemetry.course(), *lap_, other_data()->look().telemetry.course(),
                   *rival_lap_);
}

void Workbench::show(TimeRange range) {
  range = {std::max(range.from, whole_.from), std::min(range.to, whole_.to)};
  if (range.to <= range.from) return;
  const bool is_whole = range.from == whole_.from && range.to == whole_.to;
  shown_ = is_whole ? std::nullopt : std::optional(range);
  ++view_version_;
}

bool Workbench::show_lap() {
  if (lap_) show({lap_->from, lap_->to});
  return lap_.has_value();
}

void Workbench::zoom(double factor, double share) {
  if (data_) show(axis(data_->look().telemetry).zoomed(factor, share, whole_));
}

void Workbench::pan(double by_share) {
  if (data_) show(axis(data_->look().telemetry).panned(by_share, whole_));
}

void Workbench::set_by_distance(bool by_distance) {
  by_distance_ = by_distance;
  ++view_version_;
}

void Workbench::select(TimeRange range) {
  selection_ = range;
  ++view_version_;
}

bool Workbench::has_selection() const {
  return selection_.from != TimeRange().from || selection_.to != TimeRange().to;
}

ChartAxis Workbench::axis(const Telemetry& telemetry) const {
  const auto range = shown();
  const bool within_lap = lap_ && range.from >= lap_->from && range.to <= lap_->to;
  return {range, by_distance_ ? &telemetry.course() : nullptr, within_lap ? lap_->from : 0us};
}

Dashboard Workbench::dashboard() const {
  const auto own = data_->look();
  if (!rival_lap_) return make_dashboard(own.telemetry, cursor_);
  const auto other = other_data()->look();
  // The reader may have put another course in its place since the lap was looked up.
  if (other.telemetry.course().places().empty()) return make_dashboard(own.telemetry, cursor_);
  return make_dashboard(own.telemetry, cursor_, rival_lap_, &other.telemetry);
}

}  // namespace pitlink::pit
