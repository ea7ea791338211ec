extern "C" {
#include <libavutil/opt.h>
}

#include "common/video/letterbox.h"
#include "pit/outings/footage/footage.h"
#include "pit/outings/footage/voices.h"
#include "pit/outings/formats/export_file.h"

namespace pitlink::pit {
namespace {

AvCodec h264_for(const VideoFormat& format) {
  // Square pixels: phones ignore anything else.
  auto codec = make_x264(even({std::min(format.shape.width, kMaxPictureSide), format.shape.height}),
                         format.fps);
  av_opt_set(codec->priv_data, "preset", "veryfast", 0);
  av_opt_set(codec->priv_data, "crf", "21", 0);
  return codec;
}

class SoundWriter {
 public:
  SoundWriter(const Timeline& timeline, ExportFile& file)
      : file_(file),
        voices_(timeline, file.range().from),
        stream_(file.add_encoder(make_aac(kSoundRate))) {}

  void write_until(Duration at) {
    for (; file_.range().from + duration_of(frame_->pts) < at; frame_->pts += frame_->nb_samples) {
      voices_.read(samples_of(*frame_));
      stream_.encode(frame_.get());
      file_.reached(file_.range().from + duration_of(frame_->pts));
    }
  }
  void drain() { stream_.encode(nullptr); }

 private:
  ExportFile& file_;
  Voices voices_;
  EncodedStream stream_;
  AvFrame frame_ = make_sound_frame(stream_.codec());
};

void write_pictures(const Timeline& timeline, TimeRange range, EncodedStream& video,
                    SoundWriter& sound, const Decorate& decorate) {
  Footage footage(timeline);
  Letterbox letterbox;
  const Size size{video.codec().width, video.codec().height};
  std::int64_t last_ms = -1;
  for (auto frame = footage.at(range.from); frame && frame->at < range.to; frame = footage.next()) {
    sound.write_until(frame->at);
    auto picture = letterbox.fit(frame->picture, size, size);
    if (decorate) picture = decorate(picture, frame->at);
    const AvFrame input(av_frame_clone(picture.frame.get()));
    input->pts = last_ms =
        last_ms < 0 ? 0 : std::max(whole_ms(frame->at - range.from), last_ms + 1);
    input->pict_type = AV_PICTURE_TYPE_NONE;
    input->sample_aspect_ratio = {1, 1};
    video.encode(input.get());
  }
  video.encode(nullptr);
}

}  // namespace

void write_mp4(const Timeline& timeline, ExportFile& file, const Decorate& decorate) {
  std::optional<EncodedStream> video;
  if (const auto format = main_format(timeline, file.range()))
    video.emplace(file.add_encoder(h264_for(*format)));
  SoundWriter sound(timeline, file);
  file.begin();
  if (video) write_pictures(timeline, file.range(), *video, sound, decorate);
  sound.write_until(file.range().to);
  sound.drain();
}

}  // namespace pitlink::pit
