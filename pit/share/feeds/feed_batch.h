// Samples on their way to a server, in a row for each frame. Not thread-safe.
#pragma once

#include "pit/outings/data/sample_source.h"

namespace pitlink::pit {

struct FeedBatch {
  struct Sample {
    const Signal* signal = nullptr;
    Value value = 0;
  };
  struct Row {
    std::string_view group;  ///< The message, "GPS", or "Math" for a name without a dot.
    WallTime at;
    int repeat = 0;  ///< How often its channels have had this same time before.
    std::size_t first = 0;
    std::size_t count = 0;
  };

  std::shared_ptr<const Catalogue> catalogue;  ///< It owns the signals and their names.
  std::string car;
  std::vector<Row> rows;
  std::vector<Sample> samples;

  [[nodiscard]] bool full() const { return samples.size() >= 100'000; }
  [[nodiscard]] std::span<const Sample> samples_of(const Row& row) const {
    return std::span(samples).subspan(row.first, row.count);
  }
};

class FeedBatcher {
 public:
  /// `started` is the outing's time 0.
  FeedBatcher(std::shared_ptr<const Catalogue> catalogue, std::string car, WallTime started);

  /// What is not a number is left out: neither JSON nor InfluxDB can hold it.
  void add(Duration at, const Signal& signal, Value value);
  [[nodiscard]] const FeedBatch& batch() const { return batch_; }
  /// Once the server has it.
  void clear();

 private:
  /// Of a channel.
  struct LastSample {
    std::string_view group;
    WallTime at = WallTime::min();
    int repeat = 0;
  };

  FeedBatch batch_;
  WallTime started_;
  std::unordered_map<const Signal*, LastSample> last_;
};

/// The channel's name within its group. "time" is taken, and becomes "time_".
[[nodiscard]] std::string field_name(const Signal& signal);

}  // namespace pitlink::pit
