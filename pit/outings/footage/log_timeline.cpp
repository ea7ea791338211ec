#include "pit/outings/footage/log_timeline.h"

#include "common/sensors/log_reader.h"
#include "common/sys/error.h"

namespace pitlink::pit {

void require_log(const fs::path& file) {
  if (LogReader(file, LogReader::Source::kBareLog).next() == nullptr)
    fail("{} is not a folder, and holds no CAN frame ({}) and no GPS sentence ({})", file.string(),
         kCanFormats, kGpsFormats);
}

Timeline read_log_timeline(const fs::path& file) {
  require_log(file);
  LogReader log(file, LogReader::Source::kBareLog);
  Duration end{};
  while (const auto* reading = log.next()) end = reading->at;
  return {.folder = file, .spans = {{.to = end + 1us}}};
}

}  // namespace pitlink::pit
