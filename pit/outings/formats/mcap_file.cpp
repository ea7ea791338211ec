#include "pit/outings/formats/mcap_file.h"

#include <zlib.h>
#include <zstd.h>

#include "common/sys/error.h"

namespace pitlink::pit {
namespace {

constexpr std::string_view kMcapMagic = "\x89MCAP0\r\n";
constexpr std::size_t kMcapChunkBytes = 1 << 20;

enum class McapOp : std::uint8_t {
  kHeader = 0x01,
  kFooter = 0x02,
  kSchema = 0x03,
  kChannel = 0x04,
  kMessage = 0x05,
  kChunk = 0x06,
  kMessageIndex = 0x07,
  kChunkIndex = 0x08,
  kStatistics = 0x0B,
  kSummaryOffset = 0x0E,
  kDataEnd = 0x0F,
};

/// Numbers as wide as their types; texts, arrays and maps after their size in bytes.
template <typename... Fields>
std::string mcap_fields(const Fields&... fields) {
  std::string bytes;
  const auto append = [&]<typename Field>(const Field& field) {
    if constexpr (std::is_convertible_v<Field, std::string_view>) {
      append_little(bytes, static_cast<std::uint32_t>(std::string_view(field).size()));
      bytes += field;
    } else {
      append_little(bytes, field);
    }
  };
  (append(fields), ...);
  return bytes;
}

std::string mcap_record(McapOp op, const std::string& content) {
  return mcap_fields(op, std::uint64_t{content.size()}) + content;
}

std::uint32_t mcap_checksum(std::string_view bytes) {
  return static_cast<std::uint32_t>(crc32_z(0, as_bytes(bytes).data(), bytes.size()));
}

std::string compressed(std::string_view bytes) {
  std::string packed(ZSTD_compressBound(bytes.size()), '\0');
  const auto size = ZSTD_compress(packed.data(), packed.size(), bytes.data(), bytes.size(), 1);
  if (ZSTD_isError(size) != 0) fail("cannot compress: {}", ZSTD_getErrorName(size));
  packed.resize(size);
  return packed;
}

}  // namespace

void McapFile::Times::add(std::uint64_t time) {
  first = std::min(first, time);
  last = std::max(last, time);
}

McapFile::McapFile(const fs::path& path) : file_(path) {
  file_.add(kMcapMagic)
      .add(mcap_record(McapOp::kHeader, mcap_fields("", "pitlink " PITLINK_VERSION)));
}

McapFile::Id McapFile::add_schema(std::string_view name, std::string_view json_schema) {
  ++schema_count_;
  const auto record =
      mcap_record(McapOp::kSchema, mcap_fields(schema_count_, name, "jsonschema", json_schema));
  chunk_ += record;
  schemas_ += record;
  return schema_count_;
}

McapFile::Id McapFile::add_channel(Id schema, std::string_view topic,
                                   const std::map<std::string, std::string>& metadata) {
  if (message_counts_.size() == UINT16_MAX)
    fail("an .mcap file holds {} channels (choose with --signal)", UINT16_MAX);
  const auto id = static_cast<Id>(message_counts_.size());
  message_counts_.push_back(0);
  std::string entries;
  for (const auto& [key, value] : metadata) entries += mcap_fields(key, value);
  const auto record =
      mcap_record(McapOp::kChannel, mcap_fields(id, schema, topic, "json", entries));
  chunk_ += record;
  channels_ += record;
  return id;
}

void McapFile::add_message(Id channel, WallTime at, std::string_view json) {
  const auto time = static_cast<std::uint64_t>(at.time_since_epoch().count()) * 1000;
  auto& count = message_counts_.at(channel);
  ++count;
  chunk_times_.add(time);
  times_.add(time);
  chunk_index_[channel] += mcap_fields(time, std::uint64_t{chunk_.size()});
  auto content = mcap_fields(channel, static_cast<std::uint32_t>(count), time, time);
  content += json;
  chunk_ += mcap_record(McapOp::kMessage, content);
  if (chunk_.size() >= kMcapChunkBytes) write_chunk();
}

void McapFile::write_chunk() {
  if (chunk_index_.empty()) return;
  const auto [first, last] = chunk_times_;
  const std::uint64_t bytes = chunk_.size();
  const auto chunk_at = file_.size();
  const auto packed = compressed(chunk_);
  const std::uint64_t packed_bytes = packed.size();
  file_.add(mcap_record(
      McapOp::kChunk,
      mcap_fields(first, last, bytes, mcap_checksum(chunk_), "zstd", packed_bytes) + packed));
  const auto indexes_at = file_.size();
  std::string offsets;
  for (const auto& [channel, entries] : chunk_index_) {
    offsets += mcap_fields(channel, file_.size());
    file_.add(mcap_record(McapOp::kMessageIndex, mcap_fields(channel, entries)));
  }
  chunk_indexes_ += mcap_record(
      McapOp::kChunkIndex, mcap_fields(first, last, chunk_at, indexes_at - chunk_at, offsets,
                                       file_.size() - indexes_at, "zstd", packed_bytes, bytes));
  ++chunk_count_;
  chunk_.clear();
  chunk_index_.clear();
  chunk_times_ = {};
}

void McapFile::finish() {
  constexpr std::uint32_t kNone = 0;
  write_chunk();
  file_.add(mcap_record(McapOp::kDataEnd, mcap_fields(kNone)));
  std::uint64_t messages = 0;
  std::string counts;
  for (std::size_t id = 0; id < message_counts_.size(); ++id) {
    messages += message_counts_[id];
    counts += mcap_fields(static_cast<Id>(id), message_counts_[id]);
  }
  const auto statistics = mcap_record(
      McapOp::kStatistics,
      mcap_fields(messages, schema_count_, static_cast<std::uint32_t>(message_counts_.size()),
                  kNone, kNone, chunk_count_, std::min(times_.first, times_.last), times_.last,
                  counts));
  const std::int64_t summary_at = file_.size();
  std::string summary;
  std::string offsets;
  const auto add_group = [&](McapOp op, const std::string& records) {
    if (records.empty()) return;
    offsets += mcap_record(McapOp::kSummaryOffset, mcap_fields(op, summary_at + std::ssize(summary),
                                                               std::uint64_t{records.size()}));
    summary += records;
  };
  add_group(McapOp::kSchema, schemas_);
  add_group(McapOp::kChannel, channels_);
  add_group(McapOp::kStatistics, statistics);
  add_group(McapOp::kChunkIndex, chunk_indexes_);
  const std::int64_t offsets_at = summary_at + std::ssize(summary);
  // The footer's checksum covers the summary, and the footer up to itself.
  summary += offsets + mcap_fields(McapOp::kFooter, std::uint64_t{20}, summary_at, offsets_at);
  file_.add(summary).add(mcap_fields(mcap_checksum(summary))).add(kMcapMagic);
  file_.finish();
}

}  // namespace pitlink::pit
