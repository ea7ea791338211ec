#include "pit/live/store/copy_schedule.h"

#include "pit/live/store/outing_choice.h"
#include "pit/live/store/removed_outings.h"

namespace pitlink::pit {
namespace {

constexpr Duration kOutingsInterval = 120s;
constexpr Duration kRetryAfterFailure = 2s;
constexpr Duration kWatchInterval = 200ms;
// The live recording waits 0.6 s for late voice, and is written four times a second.
constexpr Duration kLiveRecordingLag = 1300ms;
// By then, the hole that an outage has left is known, however late the first picture came.
constexpr Duration kSteadyAfter = kLiveRecordingLag + 2500ms;
constexpr Duration kSurveyGoesStale = 2s;
// An outing that was asked for gets every other turn, and one in five while there are holes.
constexpr Duration kTurn = 2s;
constexpr int kTurnsForHoles = 4;

/// Breaks a transfer off for something more urgent.
struct Overtaken : std::exception {};

/// The bytes in the newest set of an outing's files.
std::int64_t bytes_held(const fs::path& root, const OutingKey& outing) {
  int set = 1;
  while (fs::exists(folder_of_set(root, outing, set + 1))) ++set;
  return outing_bytes(folder_of_set(root, outing, set));
}

}  // namespace

CopySchedule::CopySchedule(CopyLine& line, fs::path root, CopyScope scope)
    : line_(line),
      root_(std::move(root)),
      scope_(scope),
      client_(line, {.on_wait = std::bind_front(&CopySchedule::keep_watch, this),
                     .on_piece = std::bind_front(&CopySchedule::on_piece, this)}) {}

void CopySchedule::follow(const OutingKey& current) {
  shared_.with([&](Shared& shared) {
    if (shared.current == current) return;
    if (shared.current && shared.current->id != current.id) shared.live.reset();
    shared.current = current;
    shared.state = {};
  });
}

void CopySchedule::follow_live(LiveSide live) {
  shared_.with([&](Shared& shared) { shared.live = std::move(live); });
}

void CopySchedule::fetch(int number) {
  shared_.with([&](Shared& shared) { shared.asked_for.insert(number); });
}

std::future<std::string> CopySchedule::drop(const ListedOuting& outing, bool from_car) {
  return shared_.with([&](Shared& shared) {
    shared.asked_for.erase(outing.number);
    return shared.to_drop.emplace_back(std::make_shared<Drop>(Drop{outing, from_car}))
        ->problem.get_future();
  });
}

bool CopySchedule::is_dropping() const {
  return shared_.with([](const Shared& shared) { return !shared.to_drop.empty(); });
}

void CopySchedule::drop_next() {
  // Whatever becomes of the request, it is not made twice.
  const auto drop = shared_.with([](Shared& shared) {
    auto first = std::move(shared.to_drop.front());
    shared.to_drop.pop_front();
    for (auto& each : shared.state.outings)
      each.wanted = each.wanted && each.listed.id != first->outing.id;
    return first;
  });
  const auto& outing = drop->outing;
  jobs_.erase({outing.number, outing.id});
  if (!drop->from_car) dropped_.insert(outing.id);
  // By then the pit's files are gone.
  outings_due_at_ = line_.now() + (drop->from_car ? 0s : 1s);
  std::string problem;
  try {
    if (drop->from_car)
      (void)client_.ask(
          {.ask = CopyRequest::Ask::kRemove, .outing = outing.number, .id = outing.id});
  } catch (const Interrupted&) {
    problem = "the link broke before the car had answered";
  } catch (const std::runtime_error& error) {
    problem = error.what();
  }
  drop->problem.set_value(problem);
}

void CopySchedule::expect_segment() {
  shared_.with([](Shared& shared) {
    ++shared.news.segments_closed;
    for (auto& outing : shared.state.outings) outing.whole = outing.whole && !outing.current;
  });
}

void CopySchedule::note_missed_readings() {
  shared_.with([](Shared& shared) { ++shared.news.readings_missed; });
}

CopyState CopySchedule::state() const {
  const auto now = line_.now();
  const auto link = line_.link();
  return shared_.with([&](const Shared& shared) {
    auto copy = shared.state;
    for (auto& outing : copy.outings)
      outing.wanted = outing.wanted || shared.asked_for.contains(outing.listed.number);
    if (now - shared.progress_at > 5s) copy.rate = {};
    copy.holes.in_reach = link.up;
    const bool still_true = link.up && link.resumptions == shared.surveyed_resumptions &&
                            now - shared.surveyed_at < kSurveyGoesStale;
    if (copy.holes.none() && !still_true) copy.holes.phase = HoleState::Phase::kFilling;
    return copy;
  });
}

bool CopySchedule::failing() const {
  return !shared_.with([](const Shared& shared) { return shared.state.listed; }) ||
         line_.now() >= outings_due_at_ ||
         std::ranges::any_of(jobs_, [](const auto& job) { return job.second.failed; });
}

bool CopySchedule::step() {
  const auto [current, listed] = shared_.with(
      [](const Shared& shared) { return std::pair(shared.current, shared.state.listed); });
  if (!current) return false;
  if (current_ != *current) jobs_.clear();
  current_ = *current;
  running_.reset();
  try {
    keep_watch();
    while (is_dropping()) drop_next();
    if (!listed || line_.now() >= outings_due_at_) list_outings();
    auto choice = choose();
    if (auto* job = current_job(); job != nullptr && line_.now() >= job->rests_until &&
                                   job->files.listing_due(line_.now(), news_for(*job)))
      choice = Choice{job};
    if (choice) run(*choice);
    return choice.has_value();
  } catch (const Overtaken&) {
    return true;
  } catch (const Interrupted&) {
    return false;
  }
}

void CopySchedule::list_outings() {
  auto listed = client_.ask({.ask = CopyRequest::Ask::kOutings}).outings;
  std::erase_if(listed,
                [](const auto& outing) { return outing.number < 1 || outing.number > 999'999; });
  const auto chosen = choose_outings(listed, scope_, line_.date());
  const auto removed = removed_outings(find_outing_folder(root_, current_).parent_path());
  std::vector<OutingCopy> outings;
  decltype(jobs_) jobs;
  for (const auto& outing : listed) {
    const OutingKey key{current_.car_name, outing.number, outing.id};
    const auto copied = bytes_held(root_, key);
    auto job = jobs_.extract({outing.number, outing.id});
    // Comparing every old outing again would take minutes at each start.
    const bool settled = outing.held && copied == outing.bytes;
    const bool was_removed =
        key != current_ && (dropped_.contains(outing.id) || removed.contains(outing.id));
    const bool wanted = chosen[outings.size()] && !was_removed;
    outings.push_back({.listed = outing,
                       .copied = copied,
                       .current = key == current_,
                       .wanted = wanted,
                       .whole = settled || (!wanted && copied == outing.bytes),
                       .held = settled});
    // A car that has forgotten what it was told has another stick, so the work starts again.
    const bool forgotten = job && job.mapped().files.held() && !outing.held && outing.id != 0 &&
                           outing.id != current_.id;
    if (job && !settled && !forgotten) jobs.insert(std::move(job));
  }
  jobs_ = std::move(jobs);
  shared_.with([&](Shared& shared) {
    if (shared.current != current_) return;
    shared.state.outings = std::move(outings);
    shared.state.listed = true;
    shared.state.holes = {};
  });
  outings_due_at_ = line_.now() + kOutingsInterval;
  for (const auto& [key, job] : jobs_) publish(job);
}

std::optional<CopySchedule::Choice> CopySchedule::choose() {
  std::vector<std::pair<OutingKey, bool>> outings;
  shared_.with([&](const Shared& shared) {
    for (const auto& outing : shared.state.outings) {
      const bool asked = shared.asked_for.contains(outing.listed.number);
      if ((outing.wanted || asked) && !outing.held)
        outings.push_back({{current_.car_name, outing.listed.number, outing.listed.id}, asked});
    }
  });
  std::optional<Choice> current;
  std::optional<Choice> asked_for;
  std::optional<Choice> other;
  for (const auto& [key, asked] : outings) {
    auto& job = jobs_.try_emplace({key.number, key.id}, client_, root_, key).first->second;
    auto& best = key == current_ ? current : asked ? asked_for : other;
    const auto choice = choose_within(job);
    if (choice && (!best || choice->urgency < best->urgency)) best = choice;
  }
  if (!current) return asked_for ? asked_for : other;
  if (!asked_for) return other && other->urgency < current->urgency ? other : current;
  const int turns_waited = current->urgency == Urgency::kHole ? kTurnsForHoles : 1;
  if (line_.now() >= turn_ends_at_ + turns_waited * kTurn) turn_ends_at_ = line_.now() + kTurn;
  return line_.now() < turn_ends_at_ ? asked_for : current;
}

std::optional<CopySchedule::Choice> CopySchedule::choose_within(Job& job) const {
  const auto now = line_.now();
  if (now < job.rests_until) return std::nullopt;
  if (job.key != current_ && job.files.listing_due(now, {}))
    return Choice{&job, Urgency::kEarlierHole};
  const auto hole = job.files.has_all() ? std::nullopt : job.holes.next(now);
  const auto file = job.files.next();
  if (hole && (!file || hole->urgency < file->urgency))
    return Choice{.job = &job, .urgency = hole->urgency, .hole = hole};
  if (file) return Choice{.job = &job, .urgency = file->urgency, .file = file};
  return std::nullopt;
}

void CopySchedule::run(const Choice& choice) {
  auto& job = *choice.job;
  running_ = choice;
  reconsidered_at_ = line_.now();
  try {
    if (choice.hole) {
      job.holes.fill(*choice.hole, line_.now());
    } else if (choice.file) {
      job.files.run(*choice.file);
    } else {
      job.files.list(line_.now(), news_for(job));
    }
  } catch (const std::runtime_error& error) {
    job.rests_until = line_.now() + kRetryAfterFailure;
    job.failed = true;
    // The stick may have been changed.
    if (dynamic_cast<const CarError*>(&error) != nullptr)
      outings_due_at_ = std::min(outings_due_at_, job.rests_until);
    publish(job);
    throw;
  }
  job.failed = job.files.has_failed() || job.holes.has_failed();
  if (!choice.file || choice.file->name.ends_with(".mkv")) survey(job);
  publish(job);
}

void CopySchedule::survey(Job& job) {
  if (!job.files.listed()) return;
  HoleFiller::View view{.cameras = job.files.cameras(), .current = job.key == current_};
  const auto live = shared_.with([](const Shared& shared) { return shared.live; });
  if (view.current && live) {
    view.folder = live->folder;
    // Out of reach, the car may as well be off.
    view.until = std::max(link_was_up_at_ - live->origin - kLiveRecordingLag, 0us);
  } else {
    view.folder = find_outing_folder(root_, job.key);
  }
  job.holes.survey(std::move(view));
}

void CopySchedule::publish(const Job& job) {
  if (!job.files.listed()) return;
  const auto is_it = [&](const OutingCopy& outing) {
    return outing.listed.number == job.key.number && outing.listed.id == job.key.id;
  };
  shared_.with([&](Shared& shared) {
    const auto shown = std::ranges::find_if(shared.state.outings, is_it);
    if (shown == shared.state.outings.end()) return;
    job.files.describe(*shown, shown->current ? shared.news : FileCopier::News{});
    if (!shown->current) return;
    shared.state.holes = hole_state(job, shared);
    shared.surveyed_at = watched_at_;
    shared.surveyed_resumptions = resumptions_;
  });
}

HoleState CopySchedule::hole_state(const Job& job, const Shared& shared) const {
  using enum HoleState::Phase;
  if (!job.holes.follows_live()) return {kUnknown};
  // After a change of stick, the car's logs go to another folder than the one that lacks readings.
  if (shared.news.readings_missed > 0 && job.holes.folder() != find_outing_folder(root_, job.key))
    return {kUnknown};
  const bool none = job.holes.missing() == 0us && !job.files.lacks_readings(shared.news) &&
                    watched_at_ - link_steady_since_ > kSteadyAfter;
  return {none ? kNone : kFilling, job.holes.missing(), job.holes.unrecorded()};
}

void CopySchedule::keep_watch() {
  const auto now = line_.now();
  const auto link = line_.link();
  if (!link.up || link.resumptions != resumptions_) link_steady_since_ = now;
  if (link.up) link_was_up_at_ = now;
  resumptions_ = link.resumptions;
  if (now - watched_at_ < kWatchInterval) return;
  watched_at_ = now;
  if (auto* job = current_job()) {
    survey(*job);
    publish(*job);
  }
  if (running_) publish(*running_->job);
}

void CopySchedule::on_piece(std::size_t bytes) {
  count_bytes(bytes);
  if (is_dropping()) throw Overtaken();
  if (line_.now() - reconsidered_at_ < kWatchInterval || !running_->job->files.listed()) return;
  reconsidered_at_ = line_.now();
  if (const auto* job = current_job();
      job != nullptr && !job->failed && !job->files.knows(news_for(*job)))
    throw Overtaken();
  const auto choice = choose();
  if (choice && (choice->job != running_->job || choice->urgency < running_->urgency))
    throw Overtaken();
}

void CopySchedule::count_bytes(std::size_t bytes) {
  const auto now = line_.now();
  if (now - counted_from_ > 5s) {
    counted_from_ = now;
    counted_bytes_ = 0;
  }
  counted_bytes_ += bytes;
  if (now - counted_from_ < 500ms) return;
  const auto rate = BitRate::of(counted_bytes_, now - counted_from_);
  counted_from_ = now;
  counted_bytes_ = 0;
  shared_.with([&](Shared& shared) {
    auto& kbit = shared.state.rate.kbit;
    kbit = kbit == 0 ? rate.kbit : kbit + (rate.kbit - kbit) / 8;
    shared.progress_at = now;
  });
}

FileCopier::News CopySchedule::news_for(const Job& job) const {
  if (job.key != current_) return {};
  return shared_.with([](const Shared& shared) { return shared.news; });
}

CopySchedule::Job* CopySchedule::current_job() {
  const auto job = jobs_.find({current_.number, current_.id});
  return job == jobs_.end() ? nullptr : &job->second;
}

}  // namespace pitlink::pit
