#include "pit/outings/analysis/workbench.h"

#include "common/sys/clock.h"
#include "common/sys/log.h"
#include "pit/outings/analysis/chart_data.h"
#include "proto/note_change.h"

namespace pitlink::pit {
namespace {

// Drawing more often while an outing is read would only slow the reading.
constexpr Duration kNewsInterval = 250ms;

}  // namespace

void Workbench::open(std::shared_ptr<OpenOuting> outing, std::optional<TimeRange> footage) {
  footage_ = footage;
  if (outing) outing->catch_up();
  if (data_ && outing == outing_) return take_news();
  outing_ = std::move(outing);
  data_ = outing_ ? outing_->data() : nullptr;
  shown_.reset();
  selection_ = {};
  // A lap that is compared stays so, which is how two outings' laps are laid over each other.
  compare_with(rival_);
}

void Workbench::compare_with(std::optional<Rival> rival) {
  rival_ = data_ ? std::move(rival) : std::nullopt;
  std::shared_ptr<OpenOuting> other;
  try {
    if (rival_) other = library_.open(rival_->input);
  } catch (const std::runtime_error& error) {
    log_warning("{}", error.what());
    rival_.reset();
  }
  if (other) rival_->input = other->input();
  if (note_change(other_outing_, other == outing_ ? nullptr : other)) other_data_.reset();
  if (other_data_) {
    other_data_->configure(rival_setup());
  } else if (other_outing_) {
    other_data_ = std::make_unique<OutingData>(other_outing_->input(), rival_setup());
  }
  take_news();
}

// Another outing has its own DBC files, but its lap is timed at these lines and drawn in these
// plots. It also gets the computed channels that it lacks.
DataSetup Workbench::rival_setup() {
  auto setup = other_outing_->layout().setup();
  const auto own = outing_->layout().setup().layout;
  auto& layout = setup.layout;
  layout.tiles = own.tiles;
  layout.charts = own.charts;
  layout.set_gates(data_->look().telemetry.course().gates());
  for (const auto& definition : own.math) {
    if (std::ranges::count(layout.math, definition.name, &MathDefinition::name) == 0)
      layout.math.push_back(definition);
  }
  const auto known =
      other_data_ ? other_data_->look().telemetry.setup() : other_outing_->layout().setup();
  setup.catalogue = has_same_channels(layout, known.layout) ? known.catalogue
                                                            : load_catalogue(layout, setup.tracks);
  return setup;
}

const OutingData* Workbench::other_data() const {
  if (!rival_) return nullptr;
  return other_data_ ? other_data_.get() : data_.get();
}

void Workbench::update(Duration cursor) {
  const bool moved = note_change(cursor_, cursor);
  if (!data_) return;
  if (note_change(layout_versions_,
                  std::pair(outing_->layout().version(),
                            other_outing_ ? other_outing_->layout().version() : 0))) {
    data_ = outing_->data();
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
