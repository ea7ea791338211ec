#include "pit/outings/formats/export_file.h"

#include <algorithm>

#include "common/sys/error.h"

namespace pitlink::pit {

ExportFile::ExportFile(fs::path path, const char* format, TimeRange range, ExportProgress progress)
    : path_(std::move(path)),
      draft_(fs::path(path_) += ".part"),
      range_(range),
      progress_(std::move(progress)) {
  if (fs::is_directory(path_)) fail("cannot write {}: it is a folder", path_.string());
  const auto url = "file:" + draft_.string();
  AVFormatContext* muxer = nullptr;
  av_check(avformat_alloc_output_context2(&muxer, nullptr, format, url.c_str()),
           "start the export");
  muxer_.reset(muxer);
  av_check(avio_open(&muxer->pb, url.c_str(), AVIO_FLAG_WRITE), "write " + path_.string());
}

ExportFile::~ExportFile() {
  avio_closep(&muxer_->pb);
  std::error_code already_renamed;
  fs::remove(draft_, already_renamed);
}

AVStream& ExportFile::add_stream() {
  auto* stream = avformat_new_stream(muxer_.get(), nullptr);
  if (stream == nullptr) throw std::bad_alloc();
  return *stream;
}

void ExportFile::begin() {
  AVDictionary* options = nullptr;
  // An MP4 with its index in front plays in a browser while it downloads.
  av_dict_set(&options, "movflags", "+faststart", 0);
  const int result = avformat_write_header(muxer_.get(), &options);
  av_dict_free(&options);
  av_check(result, "write " + path_.string());
}

void ExportFile::write(AVPacket& packet, const AVStream& stream, AVRational time_base) {
  packet.stream_index = stream.index;
  av_packet_rescale_ts(&packet, time_base, stream.time_base);
  if (const int result = av_interleaved_write_frame(muxer_.get(), &packet); result < 0)
    av_check(result, "write " + path_.string());
}

void ExportFile::reached(Duration at) {
  if (!progress_(std::clamp(to_seconds(at - range_.from) / to_seconds(range_.to - range_.from), 0.0,
                            0.99)))
    fail("the export was cancelled");
}

void ExportFile::finish() {
  av_check(av_write_trailer(muxer_.get()), "write " + path_.string());
  av_check(avio_closep(&muxer_->pb), "write " + path_.string());
  File(draft_, O_RDONLY).sync();
  fs::rename(draft_, path_);
  progress_(1);
}

}  // namespace pitlink::pit
