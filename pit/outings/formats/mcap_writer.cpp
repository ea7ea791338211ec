// Writes channels, position, marks and video as MCAP, in the schemas that Foxglove knows.
extern "C" {
#include <libavutil/base64.h>
}

#include <cmath>

#include "common/sys/error.h"
#include "common/telemetry/channels/dashboard.h"
#include "common/video/h264_encoder.h"
#include "pit/outings/data/moments.h"
#include "pit/outings/footage/footage.h"
#include "pit/outings/formats/input_facts.h"
#include "pit/outings/formats/mcap_file.h"
#include "pit/outings/formats/short_names.h"
#include "pit/outings/formats/writers.h"
#include "proto/json.h"

namespace pitlink::pit {
namespace {

std::string json_schema(const char* title, std::string_view properties) {
  return fmt::format(
      R"({{"title":"{}","type":"object","properties":{{"timestamp":{{"type":"object","title":"time",)"
      R"("properties":{{"sec":{{"type":"integer"}},"nsec":{{"type":"integer"}}}}}},{}}}}})",
      title, properties);
}

McapFile::Id add_foxglove_channel(McapFile& file, const char* topic, const char* schema,
                                  std::string_view properties) {
  return file.add_channel(file.add_schema(schema, json_schema(schema, properties)), topic);
}

void add_stamped(McapFile& file, McapFile::Id channel, WallTime at, std::string_view fields) {
  const auto time = at.time_since_epoch();
  file.add_message(channel, at,
                   fmt::format(R"({{"timestamp":{{"sec":{},"nsec":{}}},{}}})", time / 1s,
                               time % 1s / 1ns, fields));
}

/// Foxglove plays H.264 in Annex B, with the headers on each key frame and without B-frames. Few
/// recordings are that, so every picture is coded anew.
class McapVideo {
 public:
  explicit McapVideo(const ExportJob& job)
      : range_(job.range),
        timeline_(fs::is_directory(job.input) ? read_timeline(job.input, job.camera) : Timeline()) {
    timeline_.strict = true;
    next_ = footage_.at(std::min(range_.from, timeline_.end()));
    if (next_ && next_->at < range_.from) next_ = footage_.next();
  }

  [[nodiscard]] std::optional<Duration> next_at() const {
    return next_ && next_->at < range_.to ? std::optional(next_->at) : std::nullopt;
  }
  [[nodiscard]] double share_done() const {
    const auto length = std::min(range_.to, timeline_.end()) - range_.from;
    return next_at()
               ? std::min(to_seconds(*next_at() - range_.from) / to_seconds(length + 1us), 0.99)
               : 0.99;
  }

  void write_next(McapFile& file, WallTime started) {
    constexpr int kQuantizer = 4;
    if (!channel_)
      channel_ = add_foxglove_channel(
          file, "/video", "foxglove.CompressedVideo",
          R"("frame_id":{"type":"string"},"data":{"type":"string","contentEncoding":"base64"},"format":{"type":"string"})");
    next_->picture.captured = Time(next_->at);
    const auto coded =
        encoder_.encode(next_->picture, {.quantizer = kQuantizer, .key = next_->at >= key_due_});
    if (coded.key) key_due_ = next_->at + 1s;
    std::string data(AV_BASE64_SIZE(coded.data.size()), '\0');
    av_base64_encode(data.data(), static_cast<int>(data.size()), coded.data.data(),
                     static_cast<int>(coded.data.size()));
    data.pop_back();
    add_stamped(file, *channel_, started + next_->at,
                fmt::format(R"("frame_id":"camera{}","data":"{}","format":"h264")",
                            timeline_.camera, data));
    next_ = footage_.next();
  }

 private:
  TimeRange range_;
  Timeline timeline_;
  Footage footage_{timeline_};
  H264Encoder encoder_{H264Engine::kX264};
  std::optional<Footage::Frame> next_;
  Duration key_due_ = Duration::min();
  std::optional<McapFile::Id> channel_;
};

/// Marks, alarms and laps, as lines of Foxglove's log.
class McapNotes {
 public:
  explicit McapNotes(const ExportFacts& facts) {
    for (const auto& moment : facts.moments) {
      const bool is_mark = moment.kind == Event::Kind::kMark;
      notes_.emplace(moment.at, Note{is_mark ? "mark" : "alarm", moment_text(moment),
                                     is_mark ? kInfo : kWarning});
    }
    for (const auto& lap : facts.laps) {
      const auto doubt = lap.sure() ? "" : ", unsure: " + lap.doubt;
      notes_.emplace(lap.to, Note{"lap", fmt::format("Lap {}: {}{}", lap.number,
                                                     lap_text(lap.time, 3), doubt)});
    }
  }

  void write_until(Duration at, McapFile& file, WallTime started) {
    for (; !notes_.empty() && notes_.begin()->first <= at; notes_.erase(notes_.begin())) {
      if (!channel_)
        channel_ = add_foxglove_channel(
            file, "/marks", "foxglove.Log",
            R"("level":{"type":"integer"},"message":{"type":"string"},"name":{"type":"string"},)"
            R"("file":{"type":"string"},"line":{"type":"integer"})");
      const auto& [its_time, note] = *notes_.begin();
      add_stamped(file, *channel_, started + its_time,
                  fmt::format(R"("level":{},"message":{},"name":"{}","file":"","line":0)",
                              note.level, dump(note.text), note.kind));
    }
  }

 private:
  static constexpr int kInfo = 2;
  static constexpr int kWarning = 3;

  struct Note {
    const char* kind;
    std::string text;
    int level = kInfo;
  };

  std::multimap<Duration, Note> notes_;
  std::optional<McapFile::Id> channel_;
};

/// A topic for each channel, and the GPS's fixes once more for Foxglove's map.
class McapSamples {
 public:
  explicit McapSamples(McapFile& file)
      : file_(file),
        schema_(file.add_schema(
            "pitlink.Sample",
            R"({"title":"pitlink.Sample","type":"object","properties":{"value":{"type":"number"}}})")) {
    for (const char* own : {"/video", "/marks", "/position"}) (void)topics_.take(own);
  }

  void add(WallTime at, const Signal& signal, Value value) {
    const auto [channel, is_new] = channels_.try_emplace(&signal);
    if (is_new) {
      auto topic = "/" + signal.name;
      std::ranges::replace(topic, '.', '/');
      channel->second = file_.add_channel(schema_, topics_.take(topic),
                                          {{"name", signal.name}, {"unit", signal.unit}});
    }
    const auto number = static_cast<double>(value);
    // JSON has no word for what is not a number.
    file_.add_message(
        channel->second, at,
        std::isfinite(number) ? "{\"value\":" + number_text(signal, value) + "}" : "{}");
    if (&signal == &gps_signal(GpsChannel::kLatitude)) latitude_ = number;
    if (&signal == &gps_signal(GpsChannel::kAltitude)) altitude_ = number;
    if (&signal == &gps_signal(GpsChannel::kLongitude) && latitude_) add_position(at, number);
  }

 private:
  void add_position(WallTime at, double longitude) {
    if (!position_)
      position_ = add_foxglove_channel(
          file_, "/position", "foxglove.LocationFix",
          R"("frame_id":{"type":"string"},"latitude":{"type":"number"},"longitude":{"type":"number"},)"
          R"("altitude":{"type":"number"},"position_covariance":{"type":"array","items":{"type":"number"}},)"
          R"("position_covariance_type":{"type":"integer"})");
    add_stamped(
        file_, *position_, at,
        fmt::format(R"("frame_id":"gps","latitude":{:.15g},"longitude":{:.15g},"altitude":{},)"
                    R"("position_covariance":[0,0,0,0,0,0,0,0,0],"position_covariance_type":0)",
                    *latitude_, longitude, altitude_));
  }

  McapFile& file_;
  McapFile::Id schema_;
  DistinctNames topics_{1024};
  std::unordered_map<const Signal*, McapFile::Id> channels_;
  std::optional<McapFile::Id> position_;
  std::optional<double> latitude_;
  double altitude_ = 0;  ///< The latest that is known.
};

}  // namespace

void write_mcap(const ExportJob& job, SampleSource& source, const ExportProgress& progress) {
  const auto facts = describe_export(job);
  McapVideo video(job);
  McapNotes notes(facts);
  McapFile file(job.output);
  McapSamples samples(file);
  const bool has_video = video.next_at().has_value();
  if (has_video) source.allow_no_samples();
  // Coding the video is nearly all of the work.
  const auto report = [&](double read) { return progress(has_video ? video.share_done() : read); };
  const auto write_until = [&](Duration at) {
    while (video.next_at() && *video.next_at() <= at) {
      notes.write_until(*video.next_at(), file, facts.started);
      video.write_next(file, facts.started);
      if (!report(0)) fail("the export was cancelled");
    }
    notes.write_until(at, file, facts.started);
  };
  source.walk(report, [&](Duration at, const Signal& signal, Value value) {
    write_until(at);
    samples.add(facts.started + at, signal, value);
  });
  write_until(Duration::max());
  file.finish();
}

}  // namespace pitlink::pit
