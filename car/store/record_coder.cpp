#include "car/store/record_coder.h"

#include "common/sys/clock.h"

namespace pitlink::car {

RecordCoder::RecordCoder(const RecordConfig& config, H264Engine engine)
    : codec_(config.codec),
      finest_quantizer_(config.quantizer),
      rate_(config.bitrate),
      mpeg4_(config.may_share() ? VideoEncoder::Cores::kAll : VideoEncoder::Cores::kOne),
      h264_(engine),
      figures_{.codec = codec_ == RecordCodec::kH264 ? Codec::kH264 : Codec::kMpeg4,
               .rate = rate_.held()} {}

CodedPicture RecordCoder::code(const Job& job) {
  const bool was_passing = passed_on_.has_value();
  const auto passed = pass_on(job.frame);
  auto coded =
      passed ? *passed
             : encode({.frame = job.frame, .key = job.key || was_passing, .capped = job.capped});
  coded.camera = job.frame.camera;
  rate_.add(coded.data.size(), figures_.quantizer, coded.key, job.frame.camera_fps);
  figures_.codec = coded.codec;
  figures_.rate = job.capped && !passed ? rate_.held() : rate_.measured();
  return coded;
}

std::optional<CodedPicture> RecordCoder::pass_on(const CameraFrame& frame) {
  const auto& own = frame.h264;
  // After a frame that did not come this far, the rest up to a key frame have to be encoded anew.
  if (codec_ != RecordCodec::kCamera || !own || (!own->key && passed_on_ != own->number - 1)) {
    passed_on_.reset();
    return std::nullopt;
  }
  passed_on_ = own->number;
  figures_.quantizer = 0;
  figures_.encoder = "the camera's own";
  return CodedPicture{.codec = Codec::kH264,
                      .key = own->key,
                      .captured = frame.picture.captured,
                      .capture_delay = now() - frame.picture.captured,
                      .size = frame.picture.size(),
                      .shape = frame.picture.shape,
                      .data = own->data};
}

CodedPicture RecordCoder::encode(const Job& job) {
  const auto picture = scaler_.scale(job.frame.picture, even(job.frame.picture.size()));
  const double fps = job.frame.camera_fps;
  if (codec_ != RecordCodec::kH264) {
    figures_.quantizer = job.capped ? rate_.quantizer(finest_quantizer_, fps) : finest_quantizer_;
    figures_.encoder = "mpeg4";
    return mpeg4_.encode(picture, figures_.quantizer, job.key);
  }
  const auto coded = h264_.encode(picture, {.fps = fps,
                                            .frame_bytes = job.capped ? rate_.frame_bytes(fps) : 0,
                                            .quantizer = finest_quantizer_,
                                            .key = job.key,
                                            .finest_quantizer = finest_quantizer_});
  figures_.quantizer = h264_.quantizer();
  if (coded.key) figures_.encoder = h264_.description();
  return coded;
}

}  // namespace pitlink::car
