// Where every export and feed takes its samples from. Not thread-safe.
#pragma once

#include <unordered_set>

#include "common/telemetry/channels/computing_decoder.h"
#include "pit/outings/data/reading_cursor.h"

namespace pitlink::pit {

/// Turns readings, which must come in order, into the samples of the chosen channels, computed ones
/// included.
class SampleDecoder {
 public:
  /// With no `channels`, all are chosen. A name with `*` chooses many.
  explicit SampleDecoder(std::shared_ptr<const Catalogue> catalogue,
                         const std::vector<std::string>& channels = {});

  void decode(const Reading& reading, const SampleSink& sink);
  [[nodiscard]] bool was_asked_for(const Signal& signal) const { return chosen_.contains(&signal); }
  [[nodiscard]] Shortfall shortfall_of(const Signal& output) const {
    return decoder_.shortfall_of(output);
  }
  [[nodiscard]] std::vector<std::string> missing_inputs(const Signal& output) const {
    return decoder_.missing_inputs(output);
  }

 private:
  std::shared_ptr<const Catalogue> catalogue_;
  std::unordered_set<const Signal*> chosen_;
  ComputingDecoder decoder_;
};

/// The samples of an outing or a bare log, as often as they are wanted.
class SampleSource {
 public:
  /// Takes the share that is done. Returning false cancels.
  using Progress = std::function<bool(double)>;

  SampleSource(fs::path input, std::shared_ptr<const Catalogue> catalogue, TimeRange range,
               std::vector<std::string> channels);

  /// Gives `sink` the samples within the range. Throws when cancelled, or when there is none.
  void walk(const Progress& progress, const SampleSink& sink);
  /// Also some from before the range, whose values still hold in it.
  void walk_with_earlier(const Progress& progress, const SampleSink& sink);
  /// For an export that has something else to hold.
  void allow_no_samples() { may_be_empty_ = true; }

  [[nodiscard]] const TimeRange& range() const { return range_; }
  /// After the last walk. It goes before the count of what was exported.
  void add_remark(Remark remark) {
    account_.insert(account_.end() - (account_.empty() ? 0 : 1), std::move(remark));
  }
  /// Of the last walk.
  [[nodiscard]] const std::vector<Remark>& account() const { return account_; }

 private:
  [[noreturn]] void refuse(bool has_readings, bool has_frames) const;
  void account_for_computed(const SampleDecoder& decoder,
                            const std::unordered_set<const Signal*>& heard);
  void account_for(const SampleDecoder& decoder, std::int64_t samples,
                   const std::unordered_set<const Signal*>& heard);

  fs::path input_;
  std::shared_ptr<const Catalogue> catalogue_;
  TimeRange range_;
  std::vector<std::string> channels_;
  bool may_be_empty_ = false;
  std::vector<Remark> account_;
};

/// With all of its digits, and none that only the binary form has.
[[nodiscard]] std::string number_text(const Signal& signal, Value value);

}  // namespace pitlink::pit
