// The MCAP container, with messages in JSON: chunks with their indexes, and a summary. For one
// thread.
#pragma once

#include <map>

#include "common/sensors/log_account.h"
#include "pit/outings/formats/draft_file.h"

namespace pitlink::pit {

class McapFile {
 public:
  using Id = std::uint16_t;

  explicit McapFile(const fs::path& path);

  [[nodiscard]] Id add_schema(std::string_view name, std::string_view json_schema);
  [[nodiscard]] Id add_channel(Id schema, std::string_view topic,
                               const std::map<std::string, std::string>& metadata = {});
  void add_message(Id channel, WallTime at, std::string_view json);
  void finish();

 private:
  struct Times {
    std::uint64_t first = UINT64_MAX;
    std::uint64_t last = 0;

    void add(std::uint64_t time);
  };

  void write_chunk();

  DraftFile file_;
  std::string chunk_;
  Times chunk_times_;
  std::map<Id, std::string> chunk_index_;
  // The records of the summary.
  std::string schemas_;
  std::string channels_;
  std::string chunk_indexes_;
  Id schema_count_ = 0;
  std::vector<std::uint64_t> message_counts_;  ///< By channel.
  std::uint32_t chunk_count_ = 0;
  Times times_;
};

}  // namespace pitlink::pit
