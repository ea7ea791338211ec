// A log's text, by lines or by blocks, however it was saved. For one thread.
#pragma once

#include <optional>

#include "common/sys/file.h"
#include "common/sys/text.h"

namespace pitlink {

class LogFile {
 public:
  /// It is also the longest line: a longer one comes in pieces.
  static constexpr std::size_t kBlockBytes = 1 << 16;

  explicit LogFile(const fs::path& path);

  /// The first block, and its lines that are not blank. They last until reading begins.
  [[nodiscard]] std::string_view head() const { return text_; }
  [[nodiscard]] std::vector<std::string_view> head_lines() const;

  /// Without its end. It lives until the next call, as does a block.
  [[nodiscard]] std::optional<std::string_view> next_line();
  /// Empty at the end.
  [[nodiscard]] std::string_view next_block();

  /// The number of the last line that was given.
  [[nodiscard]] std::int64_t line() const { return line_; }
  /// Whether the file ended within that line.
  [[nodiscard]] bool line_is_cut() const { return cut_; }
  [[nodiscard]] std::int64_t bytes_read() const { return offset_; }
  [[nodiscard]] const File& file() const { return file_; }

 private:
  bool fill();

  File file_;
  std::int64_t offset_ = 0;
  std::optional<TextDecoder> decoder_;
  std::string text_;
  std::size_t used_ = 0;
  // Each is searched for again only when it has been passed.
  std::size_t next_feed_ = 0;
  std::size_t next_return_ = 0;
  bool after_return_ = false;
  std::int64_t line_ = 0;
  bool cut_ = false;
};

}  // namespace pitlink
