#include "common/outing/segment_writer.h"
#include "common/sys/log.h"
#include "pit/outings/footage/packet_cursor.h"
#include "pit/outings/formats/export_file.h"
#include "pit/outings/formats/reencoder.h"

namespace pitlink::pit {
namespace {

bool is_in(const Span& span, Codec codec) { return span.video && span.video->codec == codec; }

/// Describes the stream after the key frame at which the range has to start, and returns its time.
Duration add_video(const Timeline& timeline, TimeRange range, Codec codec, AVStream& stream) {
  PacketCursor cursor(timeline);
  cursor.seek(timeline.span_at(range.from), range.from);
  std::optional<Duration> key_at;
  while (const auto packet = cursor.next()) {
    if (key_at && packet->at > range.from) break;
    if (packet->track != Track::kVideo || !packet->key() || !is_in(*packet->span, codec)) continue;
    key_at = packet->at;
    av_check(avcodec_parameters_copy(stream.codecpar, packet->stream->codecpar),
             "start the export");
    stream.sample_aspect_ratio = stream.codecpar->sample_aspect_ratio =
        packet->stream->sample_aspect_ratio;
    stream.avg_frame_rate = packet->stream->avg_frame_rate;
  }
  return std::min(key_at.value_or(range.from), range.from);
}

AVStream& add_voice(ExportFile& file, const char* title, bool plays_by_default) {
  auto& stream = file.add_stream();
  describe_voice(stream, title, plays_by_default);
  return stream;
}

}  // namespace

void write_mkv(const Timeline& timeline, ExportFile& file) {
  const auto range = file.range();
  const auto format = main_format(timeline, range);
  auto* video = format ? &file.add_stream() : nullptr;
  const auto origin =
      video != nullptr ? add_video(timeline, range, format->codec, *video) : range.from;
  // In the order of Track.
  const std::array streams{&add_voice(file, "driver", true), &add_voice(file, "pit", false), video};
  file.begin();

  PacketCursor cursor(timeline);
  cursor.seek(timeline.span_at(range.from), origin);
  Reencoder reencoder(timeline, format ? format->codec : Codec::kMpeg4);
  std::array<Duration, 3> written_to{origin - 1us, origin - 1us, origin - 1us};
  bool needs_key = true;
  bool sizes_differ = false;
  for (auto packet = cursor.next(); packet && packet->at < range.to + 1s; packet = cursor.next()) {
    const auto track = static_cast<std::size_t>(packet->track);
    const bool wanted =
        streams.at(track) != nullptr && packet->at > written_to.at(track) && packet->at < range.to;
    needs_key = needs_key || packet->opens_span;
    auto* data = wanted ? packet->data : nullptr;
    if (packet->track == Track::kVideo) {
      needs_key = !wanted || !is_in(*packet->span, format->codec) || (needs_key && !packet->key());
      if (wanted && needs_key) data = reencoder.picture_at(packet->at);
      if (!needs_key) reencoder.restart();
      sizes_differ = sizes_differ || (data != nullptr && packet->span->video &&
                                      packet->span->video->size != format->size);
    }
    if (data == nullptr) continue;
    written_to.at(track) = packet->at;
    data->pts = data->dts = whole_ms(packet->at - origin);
    file.write(*data, *streams.at(track), kMilliseconds);
    file.reached(packet->at);
  }
  if (sizes_differ)
    log_warning(
        "the picture's size changes within this file, which some players cannot follow; an .mp4 "
        "has one size");
}

}  // namespace pitlink::pit
