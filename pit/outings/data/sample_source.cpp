#include "pit/outings/data/sample_source.h"

#include <cmath>

#include "common/sys/error.h"

namespace pitlink::pit {

namespace {

std::vector<Remark> remarks_on(const Signal& output, const Shortfall& lack,
                               const std::vector<std::string>& missing) {
  std::vector<Remark> remarks;
  if (lack.members > 0) {
    auto text = fmt::format("{} {} {} of {} channels", output.name,
                            lack.short_sum ? "is short, with" : "has",
                            lack.members - lack.never_came - lack.quiet, lack.members);
    if (!missing.empty())
      text += fmt::format("; {} never came: {}", missing.size(), first_few(missing, 4));
    if (lack.quiet > 0)
      text += fmt::format("; {} went quiet, and count with their last value", lack.quiet);
    remarks.push_back({text, true});
  }
  if (lack.gap > 0us)
    remarks.push_back({fmt::format("{} lacks {:.1f} s, in which its input was quiet or short",
                                   output.name, to_seconds(lack.gap)),
                       true});
  return remarks;
}

}  // namespace

SampleDecoder::SampleDecoder(std::shared_ptr<const Catalogue> catalogue,
                             const std::vector<std::string>& channels)
    : catalogue_(std::move(catalogue)) {
  for (const auto& name : channels) {
    for (const auto* signal : signals_for(*catalogue_, name)) chosen_.insert(signal);
  }
}

void SampleDecoder::decode(const Reading& reading, const SampleSink& sink) {
  decoder_.decode(*catalogue_, reading, [&](Duration at, const Signal& signal, Value value) {
    if (chosen_.empty() || chosen_.contains(&signal)) sink(at, signal, value);
  });
}

SampleSource::SampleSource(fs::path input, std::shared_ptr<const Catalogue> catalogue,
                           TimeRange range, std::vector<std::string> channels)
    : input_(std::move(input)),
      catalogue_(std::move(catalogue)),
      range_(range),
      channels_(std::move(channels)) {}

void SampleSource::walk(const Progress& progress, const SampleSink& sink) {
  walk_with_earlier(progress, [&](Duration at, const Signal& signal, Value value) {
    if (at >= range_.from) sink(at, signal, value);
  });
}

void SampleSource::walk_with_earlier(const Progress& progress, const SampleSink& sink) {
  std::int64_t samples = 0;
  std::unordered_set<const Signal*> heard;
  const SampleSink counting = [&](Duration at, const Signal& signal, Value value) {
    if (at >= range_.from) {
      ++samples;
      heard.insert(&signal);
    }
    sink(at, signal, value);
  };
  ReadingCursor cursor(input_, range_to_read(*catalogue_, range_));
  SampleDecoder decoder(catalogue_, channels_);
  std::int64_t count = 0;
  bool has_frames = false;
  const auto* reading = cursor.next();
  const bool has_readings = reading != nullptr;
  for (; reading != nullptr && reading->at <= range_.to; reading = cursor.next()) {
    decoder.decode(*reading, counting);
    has_frames = has_frames || !reading->is_gps();
    if (++count % 4096 == 0 && !progress(std::min(cursor.share_done(), 0.99)))
      fail("the export was cancelled");
  }
  account_ = cursor.account(catalogue_.get());
  if (has_readings) account_for_computed(decoder, heard);
  if (samples == 0 && !may_be_empty_) refuse(has_readings, has_frames);
  account_for(decoder, samples, heard);
}

void SampleSource::refuse(bool has_readings, bool has_frames) const {
  std::string why;
  for (const auto& remark : account_) why += "; " + remark.text;
  if (!has_readings)
    fail("{} holds no CAN frame ({}) and no GPS sentence ({}){}", input_.string(), kCanFormats,
         kGpsFormats, why);
  fail("{} holds no sample to export{}{}", input_.string(),
       has_frames ? " (--dbc names the file that describes its CAN frames)" : "", why);
}

void SampleSource::account_for_computed(const SampleDecoder& decoder,
                                        const std::unordered_set<const Signal*>& heard) {
  for (const auto& output : catalogue_->math()->outputs()) {
    if (!channels_.empty() && !decoder.was_asked_for(output)) continue;
    const auto missing = decoder.missing_inputs(output);
    if (heard.contains(&output)) {
      std::ranges::move(remarks_on(output, decoder.shortfall_of(output), missing),
                        std::back_inserter(account_));
      continue;
    }
    const auto why = missing.empty() ? "its inputs never came together, or it was never a number"
                                     : "found no sample of " + first_few(missing, 4);
    account_.push_back(
        {.text = fmt::format("could not compute {}: {}", output.name, why), .warns = true});
  }
}

void SampleSource::account_for(const SampleDecoder& decoder, std::int64_t samples,
                               const std::unordered_set<const Signal*>& heard) {
  std::vector<std::string> silent;
  for (const auto* signal : catalogue_->all()) {
    const bool expected =
        channels_.empty() ? !signal->name.starts_with("GPS.") : decoder.was_asked_for(*signal);
    if (expected && !heard.contains(signal) && !catalogue_->math()->computes(*signal))
      silent.push_back(signal->name);
  }
  // A DBC file usually has messages that a log lacks, but a channel that was asked for is missed.
  if (!silent.empty())
    account_.push_back({fmt::format("found no sample of {}: {}",
                                    counted(std::ssize(silent), "channel"), first_few(silent, 4)),
                        !channels_.empty()});
  account_.push_back({fmt::format("exported {} of {}", counted(samples, "sample"),
                                  counted(std::ssize(heard), "channel"))});
}

std::string number_text(const Signal& signal, Value value) {
  const auto rounded = static_cast<double>(value) + 0.0;
  if (!std::isfinite(rounded)) return std::isnan(rounded) ? "nan" : rounded > 0 ? "inf" : "-inf";
  if (signal.type == Signal::Type::kFloat) return fmt::format("{}", rounded);
  if (std::abs(rounded) < 1e15 && rounded == std::trunc(rounded))
    return fmt::format_int(static_cast<std::int64_t>(rounded)).str();
  if (std::abs(value) >= 1e15L && std::abs(value) < 2e19L) return fmt::format("{:.0f}", value);
  return fmt::format("{:.15g}", rounded);
}

}  // namespace pitlink::pit
