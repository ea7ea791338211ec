#include "pit/share/feeds/feed.h"

#include "common/sys/log.h"
#include "common/words/clock_text.h"
#include "proto/note_change.h"

namespace pitlink::pit {
namespace {

// 18 seconds of a full bus, and five minutes.
constexpr std::size_t kBacklogBesideRecording = 2 << 20;
constexpr std::size_t kBacklogAlone = 32 << 20;
constexpr Duration kBatchInterval = 200ms;
constexpr Duration kServerCheckInterval = 2s;
constexpr Duration kProgressInterval = 2s;
constexpr Duration kWaitForDisk = 3s;

ReadingMark later_of(const ReadingMark& one, const ReadingMark& other) {
  return {std::max(one.frame, other.frame), std::max(one.sentence, other.sentence)};
}

}  // namespace

Feed::Feed(FeedTarget target, bool recorded)
    : target_(std::move(target)),
      recorded_(recorded),
      shared_({FeedBacklog(recorded ? kBacklogBesideRecording : kBacklogAlone)}),
      health_(target_.title()),
      server_(make_feed_server(target_)) {
  health_.set(Health::State::kStarting);
  thread_ = start_worker(target_.key(), std::bind_front(&Feed::run, this), &health_);
}

Feed::~Feed() {
  thread_ = {};
  save_progress();
  if (!shared_.with([](const Shared& shared) { return shared.busy || !shared.backlog.empty(); }))
    return;
  log_warning(
      "{} lacks the last {} of data{}", target_.title(), clock_text(state().behind, true),
      recorded_ ? fmt::format("; pitlink-pit export OUTING --{} URL sends an outing", target_.key())
                : "");
}

void Feed::use(std::shared_ptr<const Catalogue> catalogue) {
  shared_.with([&](Shared& shared) { shared.catalogue = std::move(catalogue); });
}

void Feed::change_backlog(const std::function<void(FeedBacklog&)>& change) {
  shared_.with([&](Shared& shared) { change(shared.backlog); });
}

void Feed::wait_until_sent(Time deadline) const {
  while (now() < deadline && health_.get().state != Health::State::kFailed &&
         shared_.with([](const Shared& shared) { return shared.busy || !shared.backlog.empty(); }))
    std::this_thread::sleep_for(10ms);
}

FeedState Feed::state() const {
  return shared_.with([&](const Shared& shared) {
    return FeedState{target_, health_.get(), shared.samples, shared.backlog.behind(shared.sent_to),
                     shared.loss};
  });
}

void Feed::run(const std::stop_token& stop) {
  yield_to_live_work();
  const FeedBatch nothing;
  for (auto check_due = now(); !stop.stop_requested();) {
    const auto began = now();
    fill_batch(stop);
    // Even a server that has never answered must get the same times from a later pit.
    if (!saved_) save_progress();
    const auto& batch = batcher_ ? batcher_->batch() : nothing;
    const bool more_waits = batch.full();
    if (!batch.rows.empty() || now() >= check_due) {
      const auto refusal = server_->send(batch, stop);
      if (refusal.empty()) {
        shared_.with([&](Shared& shared) { shared.samples += std::ssize(batch.samples); });
      } else {
        note_loss("the server has refused samples: " + refusal);
      }
      health_.set(Health::State::kOk, to_string(target_.address));
      check_due = now() + kServerCheckInterval;
    }
    note_sent();
    if (!more_waits) sleep_until(began + kBatchInterval, stop);
  }
}

void Feed::fill_batch(const std::stop_token& stop) {
  follow_catalogue();
  while (!stop.stop_requested() && !(batcher_ && batcher_->batch().full())) {
    if (catch_up_) {
      if (!read_recording(stop)) catch_up_.reset();
      continue;
    }
    ReadingUnpacker readings(waiting_);
    while (const auto* reading = readings.next()) decode(*reading);
    waiting_.clear();
    // A batch is of one outing.
    const auto only_of = decoded_ != sent_ ? std::optional(outing_->id) : std::nullopt;
    auto step = shared_.with([&](Shared& shared) {
      auto taken = shared.backlog.take(only_of);
      shared.busy = shared.busy || taken;
      return taken;
    });
    if (!step) return;
    follow(*step);
    if (step->dropped_to) catch_up_ = {.to = *step->dropped_to, .must_reach = true};
    waiting_ = std::move(step->packed);
  }
}

void Feed::follow(const FeedBacklog::Step& step) {
  if (outing_ && outing_->id == step.outing.id) {
    outing_->folder = step.outing.folder;
    if (note_change(outing_->started, step.outing.started)) take_new_date();
    return;
  }
  save_progress();
  outing_ = step.outing;
  const auto earlier = read_feed_progress(outing_->folder, target_.kind);
  sent_before_ = earlier && earlier->started == outing_->started ? earlier->sent : ReadingMark();
  saved_.reset();
  if (earlier) catch_up_ = {.to = {step.first_at - 1us, step.first_at - 1us}};
  decoder_.reset();
  batcher_.reset();
  follow_catalogue();
  // An integral needs the outing from its start, also what is not sent again.
  decoded_ = sent_ =
      batcher_->batch().catalogue->math()->remembers() ? ReadingMark() : sent_before_;
}

void Feed::follow_catalogue() {
  auto catalogue = shared_.with([](const Shared& shared) { return shared.catalogue; });
  if (!outing_ ||
      (batcher_ && (batcher_->batch().catalogue == catalogue || !batcher_->batch().rows.empty())))
    return;
  if (batcher_ && recorded_ && catalogue->math()->accumulates()) {
    // Its integrals would start from 0 again.
    sent_before_ = later_of(sent_before_, decoded_);
    decode_again();
  }
  decoder_.emplace(catalogue);
  batcher_.emplace(std::move(catalogue), outing_->car, outing_->started);
}

void Feed::take_new_date() {
  note_loss(
      "the outing's date has been corrected; what was sent until then also lies at the wrong date");
  sent_before_ = {};
  saved_.reset();
  if (recorded_) decode_again();
  auto catalogue = batcher_->batch().catalogue;
  if (recorded_) decoder_.emplace(catalogue);
  batcher_.emplace(std::move(catalogue), outing_->car, outing_->started);
}

void Feed::decode_again() {
  if (!catch_up_) catch_up_ = {.to = decoded_, .must_reach = true};
  catch_up_->cursor.reset();
  waits_for_disk_until_ = now() + kWaitForDisk;
  decoded_ = sent_ = {};
}

bool Feed::read_recording(const std::stop_token& stop) {
  auto& [to, must_reach, cursor] = *catch_up_;
  try {
    if (!cursor && !outing_->folder.empty())
      cursor = std::make_unique<ReadingCursor>(
          outing_->folder, TimeRange{std::max(decoded_.frame, 0us), to.latest()});
    for (const Reading* reading = nullptr;
         cursor && (reading = cursor->next()) != nullptr && reading->at <= to.latest();) {
      if (to.covers(*reading)) decode(*reading);
      if (batcher_->batch().full() || stop.stop_requested()) return true;
    }
  } catch (const std::runtime_error& error) {
    log_warning("{}: {}", target_.title(), error.what());
  }
  const bool fell_short = decoded_.frame < to.frame || decoded_.sentence < to.sentence;
  if (fell_short && now() < waits_for_disk_until_) {
    cursor.reset();
    sleep_for(kBatchInterval, stop);
    return true;
  }
  if (must_reach && fell_short)
    note_loss(
        fmt::format("samples up to {} are lost: the server was away, and they are in no recording",
                    clock_text(to.latest())));
  return false;
}

void Feed::decode(const Reading& reading) {
  if (decoded_.covers(reading)) return;
  decoded_.move_to(reading);
  const bool is_new = !sent_before_.covers(reading);
  decoder_->decode(reading, [&](Duration at, const Signal& signal, Value value) {
    if (is_new) batcher_->add(at, signal, value);
  });
}

void Feed::note_sent() {
  if (!outing_) return;
  sent_ = decoded_;
  shared_.with([&](Shared& shared) {
    shared.sent_to = {outing_->id, sent_.latest()};
    shared.busy = catch_up_ || !waiting_.empty();
  });
  batcher_->clear();
  if (now() - saved_at_ > kProgressInterval) save_progress();
}

void Feed::note_loss(const std::string& why) {
  const bool is_due = shared_.with([&](Shared& shared) {
    shared.loss = why;
    if (now() < shared.loss_logged_until) return false;
    shared.loss_logged_until = now() + 1min;
    return true;
  });
  if (is_due) log_warning("{}: {}", target_.title(), why);
}

void Feed::save_progress() {
  if (!outing_ || outing_->folder.empty() || saved_ == sent_) return;
  saved_ = sent_;
  saved_at_ = now();
  try {
    // For an integral, `sent_` starts from the outing's beginning again.
    write_feed_progress(outing_->folder, target_.kind,
                        {outing_->started, later_of(sent_, sent_before_)});
  } catch (const std::exception&) {
    // The recording is on the same disk, and says what is wrong with it.
    return;
  }
}

}  // namespace pitlink::pit
