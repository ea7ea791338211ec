#include "common/outing/sensor_log.h"

#include "common/sensors/candump.h"
#include "common/sensors/log_reader.h"
#include "common/sensors/nmea.h"

namespace pitlink {

SensorLog::SensorLog(fs::path folder, OutingFile series, Duration length)
    : folder_(std::move(folder)), name_(series), length_(length) {
  for (const auto& file : list_outing_files(folder_)) {
    if (file.kind == name_.kind && file.origin == name_.origin) name_.number = file.number;
  }
  if (name_.number == 0) return;
  LogReader earlier(folder_ / name_.name(), LogReader::Source::kOuting);
  while (const auto* reading = earlier.next()) last_at_ = reading->at;
}

void SensorLog::add(const Reading& reading) {
  if (reading.is_gps() != (name_.kind == OutingFile::Kind::kGps) || reading.at <= last_at_) return;
  last_at_ = reading.at;
  // At most one new file for each sync, however far apart the stamps are.
  if (file_ && file_->size() > 0 && reading.at - began_at_ >= length_) close();
  if (!file_) {
    ++name_.number;
    file_.emplace(folder_ / name_.name());
    began_at_ = reading.at;
  }
  if (!reading.is_gps()) return append_candump(unwritten_, reading);
  unwritten_ += stamp_sentence(reading.at) + "\r\n" + reading.sentence + "\r\n";
}

void SensorLog::sync() {
  if (file_) file_->append(as_bytes(unwritten_));
  bytes_written_ += std::ssize(unwritten_);
  unwritten_.clear();
}

void SensorLog::close() {
  sync();
  if (file_) file_->file().truncate(file_->size());
  file_.reset();
}

bool repair_log(const fs::path& path) {
  constexpr std::int64_t kLongestTear = 4 << 20;
  const auto size = File(path, O_RDONLY).size();
  if (size > 0 && File(path, O_RDONLY).read_at(size - 1, 1) == Bytes{'\n'}) return false;
  File file(path, O_RDWR);
  if (!file.try_lock()) return false;
  const auto from = std::max<std::int64_t>(file.size() - kLongestTear, 0);
  const auto tail = file.read_at(from, kLongestTear);
  const auto whole = from + static_cast<std::int64_t>(as_text(tail).rfind('\n') + 1);
  if (whole == 0) return fs::remove(path);
  file.truncate(whole);
  file.sync();
  return true;
}

}  // namespace pitlink
