#include "pit/store/copier.h"

#include <set>

#include "common/outing/layout.h"
#include "common/sys/error.h"
#include "pit/store/todays_outings.h"

namespace pitlink::pit {
namespace {

constexpr Duration kOutingsInterval = 120s;
constexpr Duration kFilesInterval = 2s;
constexpr Duration kClosingInterval = 200ms;
// A file that the car cannot read must not hold up the others.
constexpr Duration kRetryAfterFailure = 2s;

bool is_there(const fs::path& folder, const ListedFile& file) {
  std::error_code absent;
  return static_cast<std::int64_t>(fs::file_size(folder / file.name, absent)) == file.size &&
         !absent;
}

}  // namespace

Copier::Copier(Channel& channel, fs::path root, CopyScope scope)
    : root_(std::move(root)), scope_(scope), client_(channel) {
  if (!root_.empty())
    thread_ = start_worker("copier", std::bind_front(&Copier::run, this), &health_);
}

void Copier::follow(const OutingKey& current) {
  shared_.with([&](Shared& shared) {
    if (std::exchange(shared.current, current) != current) shared.state = {};
  });
}

void Copier::fetch(int number) {
  shared_.with([&](Shared& shared) { shared.asked_for.insert(number); });
}

void Copier::expect_segment() {
  shared_.with([](Shared& shared) {
    ++shared.segments_expected;
    for (auto& outing : shared.state.outings) outing.whole = outing.whole && !outing.current;
  });
}

CopyState Copier::state() const {
  auto state = shared_.with([](const Shared& shared) {
    auto copy = shared.state;
    for (auto& outing : copy.outings)
      outing.wanted = outing.wanted || shared.asked_for.contains(outing.listed.number);
    if (now() - shared.progress_at > 5s) copy.rate = {};
    return copy;
  });
  state.problem = health_.get().detail;
  return state;
}

void Copier::run(const std::stop_token& stop) {
  yield_to_live_work();
  for (bool busy = false; sleep_for(busy ? 0ms : 50ms, stop);) {
    try {
      busy = step(stop);
    } catch (const Interrupted&) {
      busy = false;
    }
  }
}

bool Copier::step(const std::stop_token& stop) {
  const auto [current, listed] = shared_.with(
      [](const Shared& shared) { return std::pair(shared.current, shared.state.listed); });
  if (!current) return false;
  if (std::exchange(current_, *current) != *current) listings_.clear();
  if (!listed || !outings_listed_at_ || now() - *outings_listed_at_ > kOutingsInterval)
    list_outings(stop);
  bool failing = false;
  for (const auto& outing : queue()) {
    auto& listing = listings_[outing.listed.number];
    const bool resting =
        listing.failed_at != Time() && now() - listing.failed_at < kRetryAfterFailure;
    failing = failing || resting;
    try {
      if (!resting && advance(outing, listing, stop)) return true;
    } catch (const std::runtime_error&) {
      if (!listing.missing.empty())
        std::rotate(listing.missing.begin(), listing.missing.end() - 1, listing.missing.end());
      listing.failed_at = now();
      throw;
    }
  }
  if (!failing) health_.set(Health::State::kOk);
  return false;
}

void Copier::list_outings(const std::stop_token& stop) {
  const auto listed = client_.ask({.ask = CopyRequest::Ask::kOutings}, stop).outings;
  const auto todays = count_todays(listed);
  std::vector<OutingCopy> outings;
  for (const auto& outing : listed) {
    if (outing.number < 1 || outing.number > 999'999) continue;
    const auto folder = find_outing_folder(root_, key_of(outing));
    // An outing that the pit has a part of is finished, however old it is.
    const bool begun = !outing.held && fs::exists(folder);
    const bool wanted = scope_ == CopyScope::kAll ||
                        (scope_ == CopyScope::kToday && (outings.size() < todays || begun));
    const auto copied = outing_bytes(folder);
    outings.push_back(
        {outing, copied, key_of(outing) == current_, wanted, !wanted && copied == outing.bytes});
  }
  shared_.with([&](Shared& shared) {
    if (shared.current != current_) return;
    shared.state.outings = std::move(outings);
    shared.state.listed = true;
  });
  outings_listed_at_ = now();
  for (const auto& outing : queue()) {
    if (listings_[outing.listed.number].at) publish(outing, listings_[outing.listed.number], 0);
  }
}

std::vector<OutingCopy> Copier::queue() const {
  return shared_.with([](const Shared& shared) {
    const auto asked_for = [&](const OutingCopy& outing) {
      return shared.asked_for.contains(outing.listed.number);
    };
    auto outings = shared.state.outings;
    std::erase_if(outings,
                  [&](const OutingCopy& outing) { return !outing.wanted && !asked_for(outing); });
    std::ranges::stable_sort(outings, {}, [&](const OutingCopy& outing) {
      return std::pair(!outing.current, !asked_for(outing));
    });
    return outings;
  });
}

bool Copier::advance(const OutingCopy& outing, Listing& listing, const std::stop_token& stop) {
  if (listing.done) return false;
  const int expected = shared_.with([](const Shared& shared) { return shared.segments_expected; });
  const auto interval = listing.answer.closing ? kClosingInterval : kFilesInterval;
  if (!listing.at || (!listing.answer.finished &&
                      (now() - *listing.at > interval || expected != listing.segments_expected))) {
    list_files(outing, listing, stop);
    listing.segments_expected = expected;
    publish(outing, listing, 0);
  }
  CopyRequest request{.outing = outing.listed.number, .id = outing.listed.id};
  if (listing.missing.empty() && listing.unknown_files > 0) {
    fail("outing {} has {} files that this pit does not know (update it)", outing.listed.number,
         listing.unknown_files);
  }
  if (listing.missing.empty() && !listing.answer.finished) return false;
  const auto folder = make_outing_folder(root_, key_of(outing.listed));
  if (listing.missing.empty()) {
    // The car may remove what the pit says it holds, so that must be true on the disk.
    sync_folder(folder);
    sync_folder(folder.parent_path());
    request.ask = CopyRequest::Ask::kHeld;
    request.digest = listing.answer.digest;
    listing.at.reset();
    if (!std::ranges::all_of(listing.answer.files, std::bind_front(is_there, folder))) return true;
    (void)client_.ask(request, stop);
    listing.at = now();
    listing.done = true;
  } else {
    request.name = listing.missing.back().name;
    request.size = listing.missing.back().size;
    if (room_in(folder) < request.size) fail("the disk at {} is full", folder.string());
    std::optional<std::int64_t> before;
    const auto progress = [&](std::int64_t bytes) {
      count_bytes(bytes - std::exchange(before, bytes).value_or(bytes));
      publish(outing, listing, bytes);
    };
    client_.fetch(request, folder / request.name, progress, stop);
    listing.missing.pop_back();
  }
  publish(outing, listing, 0);
  return true;
}

void Copier::list_files(const OutingCopy& outing, Listing& listing, const std::stop_token& stop) {
  auto answer = client_.ask({.ask = CopyRequest::Ask::kFiles,
                             .outing = outing.listed.number,
                             .id = outing.listed.id,
                             .digest = listing.answer.digest},
                            stop);
  const bool unchanged = answer.digest == listing.answer.digest;
  if (unchanged) answer.files = std::move(listing.answer.files);
  listing.answer = std::move(answer);
  const bool keeps_its_order = unchanged && listing.at;
  const auto unknown_before = unchanged ? listing.unknown_files : 0;
  listing.at = now();
  if (keeps_its_order) return;

  // Names come from the network: only those that a car writes may become paths here. An outing
  // with any other is never reported as held.
  std::set<std::string> names;
  listing.unknown_files =
      unknown_before + std::erase_if(listing.answer.files, [&](const ListedFile& file) {
        const auto parsed = OutingFile::parse(file.name);
        return !parsed || parsed->origin != Origin::kCar || !names.insert(file.name).second;
      });
  listing.bytes = 0;
  for (const auto& file : listing.answer.files) listing.bytes += file.size;
  listing.missing.assign(listing.answer.files.rbegin(), listing.answer.files.rend());
  std::erase_if(listing.missing,
                std::bind_front(is_there, find_outing_folder(root_, key_of(outing.listed))));
}

void Copier::publish(const OutingCopy& outing, const Listing& listing, std::int64_t partial_bytes) {
  auto copied = listing.bytes + partial_bytes;
  for (const auto& file : listing.missing) copied -= file.size;
  shared_.with([&](Shared& shared) {
    const auto shown = std::ranges::find_if(shared.state.outings, [&](const OutingCopy& other) {
      return other.listed.number == outing.listed.number && other.listed.id == outing.listed.id;
    });
    if (shown == shared.state.outings.end()) return;
    shown->listed.bytes = listing.bytes;
    shown->copied = copied;
    const bool up_to_date = listing.unknown_files == 0 && !listing.answer.closing &&
                            listing.segments_expected == shared.segments_expected;
    shown->whole =
        listing.done || (listing.missing.empty() && !listing.answer.finished && up_to_date);
  });
}

void Copier::count_bytes(std::int64_t bytes) {
  if (now() - counted_from_ > 5s) {
    counted_from_ = now();
    counted_bytes_ = 0;
  }
  counted_bytes_ += bytes;
  if (now() - counted_from_ < 500ms) return;
  const auto rate = BitRate::of(static_cast<std::size_t>(std::exchange(counted_bytes_, 0)),
                                now() - counted_from_);
  counted_from_ = now();
  shared_.with([&](Shared& shared) {
    auto& kbit = shared.state.rate.kbit;
    kbit = kbit == 0 ? rate.kbit : kbit + (rate.kbit - kbit) / 8;
    shared.progress_at = now();
  });
}

}  // namespace pitlink::pit
