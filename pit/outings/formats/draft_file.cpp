#include "pit/outings/formats/draft_file.h"

#include <unistd.h>

#include "common/sys/error.h"

namespace pitlink::pit {

void DraftFile::Column::flush() {
  file_->write_at(offset_, as_bytes(unwritten_));
  offset_ += std::ssize(unwritten_);
  unwritten_.clear();
}

DraftFile::DraftFile(const fs::path& path)
    : path_(path), draft_(fs::path(path) += ".part", O_WRONLY | O_CREAT | O_TRUNC) {}

DraftFile::~DraftFile() { unlink(draft_.path().c_str()); }

DraftFile& DraftFile::add(std::string_view bytes) {
  unwritten_ += bytes;
  if (unwritten_.size() > 1 << 16) flush();
  return *this;
}

DraftFile::Column DraftFile::add_column(std::int64_t bytes) {
  flush();
  written_ += bytes;
  return {draft_, written_ - bytes};
}

void DraftFile::flush() {
  draft_.write_at(written_, as_bytes(unwritten_));
  written_ += std::ssize(unwritten_);
  unwritten_.clear();
}

void DraftFile::finish() {
  flush();
  draft_.sync();
  if (rename(draft_.path().c_str(), path_.c_str()) != 0)
    fail("cannot write {}: {}", path_.string(), reason());
}

}  // namespace pitlink::pit
