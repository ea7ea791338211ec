#include "pit/live/store/hole_filler.h"

#include <ranges>

#include "common/sys/error.h"

namespace pitlink::pit {
namespace {

// The voice drops out a little before the picture, and comes back a little after it.
constexpr Duration kVoiceMargin = 100ms;
// Anything shorter is the join between two files.
constexpr Duration kShortestHole = 150ms;
// With its margins, this is a hole that one would notice.
constexpr Duration kNoticedHole = 400ms + 2 * kVoiceMargin;
// A hole that still grows is fetched in steps, and does not count as missing while those keep up.
constexpr Duration kOngoingStep = 1s;
constexpr Duration kOngoingAllowance = 2500ms;
constexpr Duration kLongestOuting = 24h * 24;
constexpr Duration kWaitForCarsDisk = 300ms;
// Longer than the schedule's own pause, so that a part that cannot be read does not stop the files.
constexpr Duration kRestAfterFailedFill = 6s;

Stretches gaps_in(const Stretches& live, Duration until) {
  const auto bare = Stretches({0us, until}).without(live);
  Stretches gaps;
  for (const auto& gap : bare.all())
    gaps.add({std::max(gap.from - kVoiceMargin, 0us), std::min(gap.to + kVoiceMargin, until)});
  return gaps;
}

bool starts_with(const File& file, ByteView head) {
  return std::ranges::equal(file.read_at(0, head.size()), head);
}

}  // namespace

void HoleFiller::survey(View view) {
  view_ = std::move(view);
  coverage_.update(view_.folder);
  std::vector<std::pair<int, Stretches>> cameras;
  for (int camera = 1; camera <= kMaxCameras; ++camera) {
    auto live = coverage_.live(camera);
    if (view_.cameras.contains(camera) || !live.all().empty())
      cameras.emplace_back(camera, std::move(live));
  }
  std::ranges::stable_sort(cameras, std::greater(),
                           [](const auto& camera) { return camera.second.total(); });
  watched_ = !cameras.empty() && !cameras.front().second.all().empty();
  next_.reset();
  missing_ = unrecorded_ = {};
  for (const auto& [camera, live] : cameras) survey_camera(camera, live);
}

void HoleFiller::survey_camera(int camera, const Stretches& live) {
  // What was never watched, and no longer grows, is best copied as whole files.
  if (!view_.until && live.all().empty()) return;
  const auto until = view_.until     ? *view_.until
                     : view_.current ? live.all().back().to
                                     : kLongestOuting;
  const auto copied = coverage_.copied(camera);
  const auto& settled = settled_[camera];
  const auto unseen = gaps_in(live, until).without(copied, kShortestHole);
  const auto holes = unseen.without(settled, kShortestHole);
  // The newest first, so that a long wait in the garage does not hold up the outages of the run.
  for (const auto& hole : std::views::reverse(holes.all())) {
    const bool ongoing = view_.until && hole.to == until;
    if (!ongoing || hole.length() > kOngoingAllowance) missing_ += hole.length();
    if (!ongoing) {
      offer({view_.current ? Urgency::kHole : Urgency::kEarlierHole, camera, hole});
    } else if (hole.length() >= kOngoingStep) {
      offer({Urgency::kOngoingHole, camera, hole});
    }
  }
  auto for_good = unseen.without(holes, kNoticedHole);
  for_good.add(coverage_.paused(camera).without(live, kNoticedHole), 0us);
  Duration unrecorded{};
  for (const auto& hole : for_good.all()) {
    // Before the camera's first picture there was nothing to record.
    if (hole.from > 0us) unrecorded += hole.length();
  }
  unrecorded_ = std::max(unrecorded_, unrecorded);
  for (const auto& small : coverage_.small(camera)) {
    const auto left = small.without(copied, kShortestHole).without(settled, kShortestHole);
    if (!left.all().empty()) offer({Urgency::kSeenSmall, camera, left.all().back()});
  }
}

void HoleFiller::offer(const Task& task) {
  if (!next_ || task.urgency < next_->urgency) next_ = task;
}

std::optional<HoleFiller::Task> HoleFiller::next(Time now) const {
  return now < rests_until_ ? std::nullopt : next_;
}

void HoleFiller::fill(const Task& task, Time now) {
  const auto from = std::chrono::floor<std::chrono::milliseconds>(task.stretch.from);
  const auto to = std::chrono::ceil<std::chrono::milliseconds>(task.stretch.to);
  try {
    Bytes head;
    const auto answer = client_.ask({.ask = CopyRequest::Ask::kLocate,
                                     .outing = outing_.number,
                                     .id = outing_.id,
                                     .camera = task.camera,
                                     .from = from,
                                     .to = to},
                                    &head);
    if (answer.part) fetch(*answer.part, head, task.camera);
    const auto reached = answer.part ? answer.part->to : std::min<Duration>(answer.stored_to, to);
    if (reached > from) settled_[task.camera].add({from, reached});
    if (reached <= from || (!answer.part && reached < to)) rests_until_ = now + kWaitForCarsDisk;
    failed_ = false;
  } catch (const std::runtime_error&) {
    failed_ = true;
    rests_until_ = now + kRestAfterFailedFill;
    throw;
  }
}

void HoleFiller::fetch(const LocatedPart& part, ByteView head, int camera) {
  const auto segment = OutingFile::parse(part.name);
  if (!segment ||
      *segment != OutingFile{OutingFile::Kind::kSegment, Origin::kCar, segment->number, camera} ||
      head.empty() || part.end <= part.offset || part.from > kLongestOuting)
    fail("the car named a part of \"{}\" that cannot be", part.name);
  // The folder of an outing that had no number is renamed when it gets one, and must not come back.
  if (view_.folder.filename().string().starts_with(outing_folder_name(0)) &&
      !fs::is_directory(view_.folder))
    throw Interrupted();
  make_folders(view_.folder);
  if (room_in(view_.folder) < part.end - part.offset)
    fail("the disk at {} is full", view_.folder.string());

  // A fill that reaches to this part goes on. The head tells it from one of another stick.
  Fill fill{view_.folder, *segment, part.from, part.offset};
  for (const auto& earlier : list_fills(view_.folder)) {
    if (earlier.segment != *segment || earlier.offset > part.offset) continue;
    const File file(earlier.path(), O_RDONLY);
    if (starts_with(file, head) && earlier.offset + file.size() - std::ssize(head) >= part.offset)
      fill = earlier;
  }
  File file(fill.path(), O_RDWR | O_CREAT | O_APPEND | O_NOFOLLOW);
  if (!file.try_lock()) fail("another pit is copying {}", file.path().string());
  if (file.size() < std::ssize(head) &&
      starts_with(file, head.first(static_cast<std::size_t>(file.size())))) {
    file.write(head.subspan(static_cast<std::size_t>(file.size())));
    sync_folder(view_.folder);
  }
  if (!starts_with(file, head)) fail("{} is of another recording", file.path().string());
  const auto held_to = fill.offset + file.size() - std::ssize(head);
  if (held_to >= part.end) return;
  client_.fetch_part({.outing = outing_.number,
                      .id = outing_.id,
                      .name = part.name,
                      .offset = held_to,
                      .size = part.end},
                     file);
}

}  // namespace pitlink::pit
