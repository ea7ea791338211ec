#include <algorithm>

#include "common/sys/error.h"
#include "common/words/clock_text.h"
#include "pit/outings/formats/export_file.h"

namespace pitlink::pit {

void export_video(Timeline timeline, TimeRange range, const fs::path& output,
                  const ExportProgress& progress, const Decorate& decorate) {
  const auto ending = lower_ending(output);
  if (OutingFile::parse(output.filename().string()))
    fail("cannot write {}: that is the name of an outing's own file", output.string());
  if (timeline.spans.empty() || fs::is_regular_file(timeline.folder))
    fail("{} holds no video or sound that can be read", timeline.folder.string());
  range = {std::max(range.from, timeline.begin()), std::min(range.to, timeline.end())};
  if (std::ranges::none_of(timeline.spans, [&](const Span& span) {
        return span.from < range.to && span.to > range.from;
      })) {
    fail("nothing is recorded in that time; the outing runs from {} to {}",
         clock_text(timeline.begin()), clock_text(timeline.end()));
  }
  timeline.strict = true;
  ExportFile file(output, ending == ".mp4" ? "mp4" : "matroska", range, progress);
  if (ending == ".mp4") {
    write_mp4(timeline, file, decorate);
  } else {
    write_mkv(timeline, file);
  }
  file.finish();
}

std::optional<VideoFormat> main_format(const Timeline& timeline, TimeRange range) {
  const auto rank = [&](const Span& span) {
    const bool usable = span.video && span.from < range.to && span.to > range.from;
    return std::tuple(usable, span.origin == Origin::kCar,
                      span.video ? span.video->size.pixels() : 0);
  };
  const auto& best = *std::ranges::max_element(timeline.spans, {}, rank);
  return std::get<0>(rank(best)) ? best.video : std::nullopt;
}

}  // namespace pitlink::pit
