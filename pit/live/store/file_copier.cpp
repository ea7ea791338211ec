#include "pit/live/store/file_copier.h"

#include "common/sys/error.h"
#include "common/sys/log.h"

namespace pitlink::pit {
namespace {

constexpr Duration kFilesInterval = 2s;
constexpr Duration kClosingInterval = 200ms;
// Segments and logs start with their time in the outing, so two of them differ well within this.
constexpr std::int64_t kComparedBytes = 1 << 20;

/// -1 for a file that is not there.
std::int64_t size_of(const fs::path& path) {
  std::error_code absent;
  const auto size = fs::file_size(path, absent);
  return absent ? -1 : static_cast<std::int64_t>(size);
}

bool is_log(const OutingFile& file) {
  return file.kind == OutingFile::Kind::kCan || file.kind == OutingFile::Kind::kGps;
}

/// Names come from the network: only those that a car writes may become paths here.
std::optional<OutingFile> cars_file(const ListedFile& listed) {
  const auto file = OutingFile::parse(listed.name);
  return file && file->origin == Origin::kCar ? file : std::nullopt;
}

}  // namespace

bool FileCopier::listing_due(Time now, News news) const {
  if (!listed_at_) return true;
  const auto interval = listing_.closing ? kClosingInterval : kFilesInterval;
  return !listing_.finished && (now - *listed_at_ > interval || news != news_);
}

void FileCopier::list(Time now, News news) {
  auto answer = client_.ask({.ask = CopyRequest::Ask::kFiles,
                             .outing = outing_.number,
                             .id = outing_.id,
                             .digest = listing_.digest});
  const bool changed = answer.digest != listing_.digest;
  auto files = std::exchange(answer.files, std::move(listing_.files));
  listing_ = std::move(answer);
  if (changed) take_files(std::move(files));
  const bool missed_readings = news.readings_missed != news_.readings_missed;
  if (missed_readings) note_needed_logs();
  if (changed || missed_readings || !listed_at_) find_wanted();
  listed_at_ = now;
  news_ = news;
}

void FileCopier::take_files(std::vector<ListedFile> files) {
  // An outing with a file that this pit does not know is never reported as held.
  std::map<std::string, std::int64_t> sizes;
  unknown_files_ = std::erase_if(files, [&](const ListedFile& file) {
    return !cars_file(file) || !sizes.emplace(file.name, file.size).second;
  });
  const bool goes_on = std::ranges::all_of(listing_.files, [&](const ListedFile& before) {
    const auto size = sizes.find(before.name);
    if (size == sizes.end() && verified_.contains(before.name)) return true;
    const bool grows = cars_file(before)->kind == OutingFile::Kind::kEvents;
    return size != sizes.end() &&
           (size->second == before.size || (grows && size->second > before.size));
  });
  if (!goes_on) {
    set_ = 1;
    alike_.clear();
    verified_.clear();
    needed_logs_.clear();
    wanted_.clear();
  }
  listing_.files = std::move(files);
  bytes_ = 0;
  for (const auto& file : listing_.files) bytes_ += file.size;
}

void FileCopier::note_needed_logs() {
  for (const auto* files : {&listing_.files, &listing_.open}) {
    for (const auto& listed : *files) {
      const auto file = cars_file(listed);
      if (file && is_log(*file) && listed.size > 0) needed_logs_[listed.name] = listed.size;
    }
  }
}

void FileCopier::find_wanted() {
  folder_ = folder_of_set(root_, outing_, set_);
  std::set<std::string> failed;
  for (const auto& wanted : std::exchange(wanted_, {})) {
    if (wanted.failed) failed.insert(wanted.listed.name);
  }
  const auto consider = [&](const ListedFile& listed, bool open) {
    const auto size = size_of(folder_ / listed.name);
    const bool to_compare = size >= 0 && !alike_.contains(listed.name);
    if (!to_compare && size >= listed.size) return;
    wanted_.push_back({.listed = listed,
                       .file = *cars_file(listed),
                       .open = open,
                       .to_compare = to_compare,
                       .failed = failed.contains(listed.name),
                       .begun = size_of(part_path_of(folder_ / listed.name))});
  };
  auto open_logs = needed_logs_;
  for (const auto& listed : listing_.files) {
    consider(listed, false);
    open_logs.erase(listed.name);
  }
  for (const auto& [name, size] : open_logs) consider({name, size}, true);
  lacks_freed_ = lacks_freed_segments();
}

bool FileCopier::lacks_freed_segments() const {
  std::map<int, std::int64_t> last_numbers;
  for (const auto& listed : listing_.files) {
    auto file = *cars_file(listed);
    if (file.kind != OutingFile::Kind::kSegment) continue;
    const auto before = std::exchange(last_numbers[file.camera], file.number);
    while (--file.number > before) {
      if (size_of(folder_ / file.name()) < 0) return true;
    }
  }
  return false;
}

void FileCopier::move_to_next_set() {
  ++set_;
  alike_.clear();
  find_wanted();
}

Urgency FileCopier::urgency_of(const Wanted& wanted) const {
  using enum OutingFile::Kind;
  if (wanted.failed) return Urgency::kRest;
  if (needed_logs_.contains(wanted.listed.name)) return Urgency::kHole;
  // Fills that make up nearly all of a segment need only its head and its index.
  if (holes_.coverage().bytes_in_fills(wanted.file) > wanted.listed.size / 10 * 9)
    return Urgency::kOngoingHole;
  const auto kind = wanted.file.kind;
  if (kind == kManifest || kind == kStart || kind == kDbc || kind == kLayout || kind == kEvents)
    return Urgency::kEarlierHole;
  // The last readings of an outing may not have come before the power was cut.
  if (listing_.finished && is_log(wanted.file)) return Urgency::kUnseen;
  return holes_.watched() ? Urgency::kRest : Urgency::kUnseen;
}

std::optional<FileCopier::Task> FileCopier::next() const {
  if (!listed_at_ || held_) return std::nullopt;
  if (!has_all() && next_to_vouch_for() != nullptr)
    return Task{.urgency = Urgency::kOngoingHole, .vouches = true};
  if (wanted_.empty()) {
    if (!listing_.finished && unknown_files_ == 0) return std::nullopt;
    return Task{unknown_files_ == 0 ? Urgency::kEarlierHole : Urgency::kRest};
  }
  const auto best = std::ranges::min_element(wanted_, {}, [&](const Wanted& wanted) {
    return std::pair(urgency_of(wanted), wanted.failed);
  });
  // Nothing is fetched until it is known that this is the right folder.
  const auto doubtful = std::ranges::find_if(
      wanted_, [](const Wanted& wanted) { return wanted.to_compare && !wanted.failed; });
  return Task{urgency_of(*best), (doubtful != wanted_.end() ? doubtful : best)->listed.name};
}

const ListedFile* FileCopier::next_to_vouch_for() const {
  const auto found = std::ranges::find_if(listing_.files, [&](const ListedFile& file) {
    return file.name.ends_with(".mkv") && !verified_.contains(file.name) &&
           alike_.contains(file.name);
  });
  return found != listing_.files.end() ? &*found : nullptr;
}

void FileCopier::vouch_for(const ListedFile& segment) {
  if (size_of(folder_ / segment.name) == segment.size) {
    sync_folder(folder_);
    sync_folder(folder_.parent_path());
    auto request = request_for(segment.name, segment.size);
    request.ask = CopyRequest::Ask::kVerified;
    try {
      (void)client_.ask(request);
    } catch (const CarError& error) {
      // The car then keeps it, and the other files must not wait.
      log_warning("{}", error.what());
    }
  }
  verified_.insert(segment.name);
}

void FileCopier::run(const Task& task) {
  if (task.vouches) return vouch_for(*next_to_vouch_for());
  const auto wanted =
      std::ranges::find(wanted_, task.name, [](const Wanted& each) { return each.listed.name; });
  if (wanted == wanted_.end()) return confirm_held();
  try {
    if (!(wanted->to_compare ? compare(*wanted) : fetch(*wanted))) return move_to_next_set();
  } catch (const std::runtime_error& error) {
    // A file that the car cannot read must not hold up the others.
    auto failed = std::move(*wanted);
    failed.failed = true;
    wanted_.erase(wanted);
    wanted_.push_back(std::move(failed));
    if (dynamic_cast<const CarError*>(&error) != nullptr) listed_at_.reset();
    throw;
  }
  alike_.insert(task.name);
  if (size_of(folder_ / task.name) < wanted->listed.size) return;
  needed_logs_.erase(task.name);
  wanted_.erase(wanted);
}

bool FileCopier::compare(Wanted& wanted) {
  const auto path = folder_ / wanted.listed.name;
  const auto own_size = size_of(path);
  // A shorter file is checked in full when it is extended, and a longer one never is.
  const auto size =
      own_size > wanted.listed.size ? wanted.listed.size : std::min(own_size, kComparedBytes);
  if (size > 0 && !client_.starts_alike(request_for(wanted.listed.name, size), path)) return false;
  wanted.to_compare = false;
  return true;
}

bool FileCopier::fetch(const Wanted& wanted) {
  const auto& [name, size] = wanted.listed;
  if (set_ == 1) folder_ = make_outing_folder(root_, outing_);
  make_folders(folder_);
  if (room_in(folder_) < size) fail("the disk at {} is full", folder_.string());
  const bool segment = wanted.file.kind == OutingFile::Kind::kSegment;
  const auto fills = segment ? fills_of(holes_.folder(), wanted.file) : std::vector<FillBytes>();
  fetching_ = name;
  if (!client_.fetch(request_for(name, size), folder_ / name, fills)) return false;
  if (!fills.empty()) remove_fills_within(folder_, wanted.file);
  return true;
}

void FileCopier::confirm_held() {
  if (unknown_files_ > 0) {
    fail("outing {} has {} files that this pit does not know (update it)", outing_.number,
         unknown_files_);
  }
  // The car may remove what the pit says it holds, so that must be true on the disk.
  find_wanted();
  if (!wanted_.empty()) return;
  make_folders(folder_);
  sync_folder(folder_);
  sync_folder(folder_.parent_path());
  try {
    (void)client_.ask({.ask = CopyRequest::Ask::kHeld,
                       .outing = outing_.number,
                       .id = outing_.id,
                       .digest = listing_.digest});
  } catch (const CarError&) {
    listed_at_.reset();
    throw;
  }
  held_ = true;
}

CopyRequest FileCopier::request_for(const std::string& name, std::int64_t size) const {
  return {.outing = outing_.number, .id = outing_.id, .name = name, .size = size};
}

void FileCopier::describe(OutingCopy& outing, News news) const {
  outing.folder = folder_;
  outing.lacks_freed = lacks_freed_;
  outing.listed.bytes = outing.copied = bytes_;
  bool all_there = true;
  for (const auto& wanted : wanted_) {
    if (wanted.open) continue;
    all_there = false;
    const auto& [name, size] = wanted.listed;
    const auto begun = name == fetching_ ? size_of(part_path_of(folder_ / name)) : wanted.begun;
    outing.copied -=
        size - std::min(std::max(begun, holes_.coverage().bytes_in_fills(wanted.file)), size);
  }
  const bool up_to_date =
      unknown_files_ == 0 && !listing_.closing && news_.segments_closed == news.segments_closed;
  outing.whole = held_ || (all_there && !listing_.finished && up_to_date);
}

bool FileCopier::lacks_readings(News news) const {
  return news.readings_missed != news_.readings_missed ||
         std::ranges::any_of(wanted_, [&](const Wanted& wanted) {
           return needed_logs_.contains(wanted.listed.name);
         });
}

std::set<int> FileCopier::cameras() const {
  std::set<int> cameras;
  for (const auto* files : {&listing_.files, &listing_.open}) {
    for (const auto& listed : *files) {
      const auto file = listed.name.starts_with("cam") ? cars_file(listed) : std::nullopt;
      if (file) cameras.insert(file->camera);
    }
  }
  return cameras;
}

}  // namespace pitlink::pit
