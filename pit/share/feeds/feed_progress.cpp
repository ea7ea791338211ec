#include "pit/share/feeds/feed_progress.h"

#include <fmt/format.h>

#include "proto/json.h"

namespace pitlink::pit {
namespace {

fs::path progress_file(const fs::path& outing, FeedTarget::Kind kind) {
  return outing / fmt::format("feed-{}.json", FeedTarget{kind}.key());
}

}  // namespace

std::optional<FeedProgress> read_feed_progress(const fs::path& outing, FeedTarget::Kind kind) {
  try {
    if (outing.empty()) return std::nullopt;
    const auto json = parse_object(read_file(progress_file(outing, kind), 4096));
    const auto time = [&](const char* key) { return Duration(field(json, key, std::int64_t{-1})); };
    if (time("started_us") < 0us) return std::nullopt;
    return FeedProgress{WallTime(time("started_us")),
                        {time("frames_to_us"), time("sentences_to_us")}};
  } catch (const std::runtime_error&) {
    return std::nullopt;
  }
}

void write_feed_progress(const fs::path& outing, FeedTarget::Kind kind,
                         const FeedProgress& progress) {
  const auto text = dump({{"started_us", progress.started.time_since_epoch().count()},
                          {"frames_to_us", progress.sent.frame.count()},
                          {"sentences_to_us", progress.sent.sentence.count()}});
  // Writing would make the folder again, after someone has removed it.
  if (fs::is_directory(outing)) replace_file(progress_file(outing, kind), as_bytes(text + "\n"));
}

std::optional<WallTime> start_as_fed(const fs::path& outing) {
  for (const auto kind : {FeedTarget::Kind::kInflux, FeedTarget::Kind::kMqtt}) {
    if (const auto progress = read_feed_progress(outing, kind)) return progress->started;
  }
  return std::nullopt;
}

}  // namespace pitlink::pit
