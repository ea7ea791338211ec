#include "common/video/h264_encoder.h"

extern "C" {
#include <libavutil/intreadwrite.h>
#include <libavutil/opt.h>
}

#include <cmath>
#include <thread>

#include "common/sys/clock.h"
#include "common/sys/error.h"
#include "common/video/bitstream.h"
#include "common/video/h264_qp.h"
#include "common/video/v4l2_encoder.h"
#include "common/video/vaapi.h"

namespace pitlink {
namespace {

// In the order of H264Engine.
constexpr std::array kEncoderNames{"", "h264_v4l2m2m", "h264_vaapi", "libx264"};
// Finer than this spends the radio on the sensor's noise.
constexpr int kFinestQp = 20;
// MPEG-4's coarsest. Without it, x264 goes to 51 when the link's rate falls at once, and leaves
// whole regions flat or stale. A smaller or a skipped picture is better.
constexpr int kCoarsestQp = 40;
constexpr int kFixedQualityBitrate = 25'000'000;
// All that a key frame can take, which then crosses the link in about 60 ms.
constexpr double kBufferFrames = 2.5;
constexpr Duration kHardwarePatience = 300ms;

/// The two scales meet where the pictures look alike. Six steps of QP double the quantiser.
double qp_for(int quantizer) {
  return std::max<double>(10 + 6 * std::log2(std::max(quantizer, 1)), kFinestQp);
}
int quantizer_for(double qp) { return static_cast<int>(std::lround(std::exp2((qp - 10) / 6))); }

int bitrate_for(const H264Encoder::Effort& effort) {
  if (effort.frame_bytes == 0) return kFixedQualityBitrate;
  return static_cast<int>(std::min(8 * static_cast<double>(effort.frame_bytes) * effort.fps, 1e9));
}

double finest_qp(const H264Encoder::Effort& effort) {
  return qp_for(effort.frame_bytes == 0 ? effort.quantizer : effort.finest_quantizer);
}

V4l2Encoder::Setup v4l2_setup(Size size, const H264Encoder::Effort& effort) {
  const bool fixed = effort.frame_bytes == 0;
  const auto qp = static_cast<int>(finest_qp(effort));
  return {.size = size,
          .fps = effort.fps,
          .bits_per_second = bitrate_for(effort),
          .finest_qp = qp,
          .coarsest_qp = fixed ? qp : kCoarsestQp};
}

void tune_x264(AVCodecContext& codec) {
  // Above 720p, only the fastest search keeps up on two cores. The rest keeps High profile's tools.
  const bool large = codec.width * codec.height > 1280 * 720;
  av_opt_set(codec.priv_data, "preset", large ? "ultrafast" : "superfast", 0);
  av_opt_set(codec.priv_data, "tune", "zerolatency", 0);
  av_opt_set(codec.priv_data, "forced-idr", "1", 0);
  av_opt_set(codec.priv_data, "x264-params",
             "cabac=1:8x8dct=1:deblock=0,0:scenecut=0:aq-mode=0:weightp=0:ipratio=1", 0);
  codec.thread_type = FF_THREAD_SLICE;
  codec.thread_count = std::clamp(static_cast<int>(std::thread::hardware_concurrency()), 1, 4);
}

}  // namespace

H264Encoder::H264Encoder(H264Engine wanted)
    : wanted_(wanted), engine_(wanted == H264Engine::kAuto ? H264Engine::kV4l2 : wanted) {}

H264Encoder::H264Encoder(H264Encoder&&) noexcept = default;
H264Encoder& H264Encoder::operator=(H264Encoder&&) noexcept = default;
H264Encoder::~H264Encoder() = default;

std::string H264Encoder::description() const {
  return kEncoderNames.at(static_cast<std::size_t>(engine_)) +
         (given_up_.empty() ? "" : " (" + given_up_ + ")");
}

CodedPicture H264Encoder::encode(const Picture& picture, const Effort& effort) {
  const auto started = now();
  if (!refused_size_.empty() && picture.size() != refused_size_) {
    refused_size_ = {};
    codec_.reset();
    engine_ = H264Engine::kV4l2;
  }
  ByteView data;
  while (data.empty()) {
    try {
      data = encode_on_engine(picture, effort);
    } catch (const std::runtime_error& error) {
      codec_.reset();
      v4l2_.reset();
      if (engine_ == H264Engine::kX264) throw;
      give_up_engine(error, picture.size());
    }
  }
  if (engine_ != H264Engine::kX264) given_up_.clear();
  ++frames_;

  const bool key = is_h264_key_frame(data);
  if (const auto headers = stream_headers(Codec::kH264, data); !headers.empty())
    headers_.assign(headers.begin(), headers.end());
  // The rate control chooses the picture's size by this, and hardware does not report it.
  if (const auto qp = engine_ != H264Engine::kX264 ? h264_qp(headers_, data) : std::nullopt)
    quantizer_ = quantizer_for(*qp);
  // Hardware may give its headers only once.
  if (key && stream_headers(Codec::kH264, data).empty()) {
    joined_ = headers_;
    joined_.insert(joined_.end(), data.begin(), data.end());
    data = joined_;
  }
  return {.codec = Codec::kH264,
          .key = key,
          .captured = picture.captured,
          .capture_delay = started - picture.captured,
          .encode_delay = now() - started,
          .size = picture.size(),
          .shape = picture.shape,
          .data = data};
}

ByteView H264Encoder::encode_on_engine(const Picture& picture, const Effort& effort) {
  quantizer_ = effort.quantizer;
  if (must_reopen(picture, effort)) open(picture, effort);
  if (engine_ == H264Engine::kV4l2) return encode_on_v4l2(picture, effort);
  if (engine_ == H264Engine::kX264) limit_rate(effort);
  send(picture, effort.key);
  receive();
  if (const auto* stats =
          av_packet_get_side_data(packet_.get(), AV_PKT_DATA_QUALITY_STATS, nullptr))
    quantizer_ = quantizer_for(static_cast<double>(AV_RL32(stats)) / FF_QP2LAMBDA);
  return view(*packet_);
}

ByteView H264Encoder::encode_on_v4l2(const Picture& picture, const Effort& effort) {
  v4l2_->set_bitrate(bitrate_for(effort));
  if (!effort.key) return v4l2_->encode(picture);
  if (v4l2_->ask_for_key_frame()) {
    if (const auto frame = v4l2_->encode(picture); is_h264_key_frame(frame)) return frame;
  }
  // After an outage, the pit can do nothing with any other frame.
  open(picture, effort);
  return v4l2_->encode(picture);
}

void H264Encoder::give_up_engine(const std::runtime_error& error, Size size) {
  if (dynamic_cast<const SizeRefused*>(&error) != nullptr) {
    refused_size_ = size;
    given_up_ = error.what();
    engine_ = H264Engine::kX264;
    return;
  }
  given_up_ =
      wanted_ == H264Engine::kAuto && frames_ == 0 ? "no hardware encoder opens" : error.what();
  const bool try_next =
      wanted_ == H264Engine::kAuto && engine_ == H264Engine::kV4l2 && frames_ == 0;
  engine_ = try_next ? H264Engine::kVaapi : H264Engine::kX264;
}

bool H264Encoder::must_reopen(const Picture& picture, const Effort& effort) const {
  if ((!codec_ && !v4l2_) || picture.size() != size_ || picture.shape != shape_ ||
      effort.fps != opened_for_.fps || (effort.frame_bytes == 0) != (opened_for_.frame_bytes == 0))
    return true;
  if (engine_ == H264Engine::kX264) return false;
  if (effort.frame_bytes == 0) return effort.quantizer != opened_for_.quantizer;
  if (engine_ == H264Engine::kV4l2) return false;
  // libavcodec sets VA-API's rate only on opening it, which costs a key frame.
  const double change =
      static_cast<double>(effort.frame_bytes) / static_cast<double>(opened_for_.frame_bytes);
  return change < 0.67 || (change > 1.3 && picture.captured - opened_at_ > 1s);
}

void H264Encoder::open(const Picture& picture, const Effort& effort) {
  codec_.reset();
  v4l2_.reset();
  opened_for_ = effort;
  size_ = picture.size();
  shape_ = picture.shape;
  opened_at_ = picture.captured;
  if (engine_ == H264Engine::kV4l2) {
    v4l2_ = std::make_unique<V4l2Encoder>(v4l2_setup(size_, effort));
    return;
  }
  const auto* name = kEncoderNames.at(static_cast<std::size_t>(engine_));
  codec_ = make_codec(avcodec_find_encoder_by_name(name));
  describe_pictures(*codec_, picture.size(), picture.shape);
  codec_->framerate = av_d2q(effort.fps, 100'000);
  codec_->time_base = av_inv_q(codec_->framerate);
  codec_->gop_size = 600;
  codec_->max_b_frames = 0;
  codec_->qmin = kFinestQp;
  codec_->qmax = kCoarsestQp;
  codec_->profile = kH264HighProfile;
  limit_rate(effort);
  if (engine_ == H264Engine::kX264) tune_x264(*codec_);
  if (engine_ == H264Engine::kVaapi) use_vaapi(*codec_);
  av_check(avcodec_open2(codec_.get(), nullptr, nullptr), std::string("open ") + name);
}

void H264Encoder::limit_rate(const Effort& effort) {
  const bool fixed = effort.frame_bytes == 0;
  const double qp = finest_qp(effort);
  const double frame_bits = 8 * static_cast<double>(effort.frame_bytes);
  // x264 counts in whole kilobits.
  codec_->rc_max_rate = fixed ? 0 : std::max(std::llround(frame_bits * effort.fps), 2000LL);
  codec_->rc_buffer_size =
      fixed ? 0 : static_cast<int>(std::clamp(frame_bits * kBufferFrames, 2e3, 1e9));
  if (engine_ == H264Engine::kX264) {
    av_opt_set_double(codec_->priv_data, "crf", qp, 0);
    codec_->bit_rate = 0;
  } else if (fixed) {
    codec_->qmin = codec_->qmax = codec_->global_quality = static_cast<int>(qp);
    codec_->bit_rate = 0;
  } else {
    codec_->qmin = static_cast<int>(qp);
    codec_->bit_rate = codec_->rc_max_rate;
  }
}

void H264Encoder::send(const Picture& picture, bool key) {
  av_frame_unref(frame_.get());
  if (engine_ == H264Engine::kVaapi) {
    upload_to_vaapi(*codec_, picture, *frame_);
  } else {
    av_check(av_frame_ref(frame_.get(), picture.frame.get()), "hold a picture");
  }
  frame_->pts = frames_;
  frame_->pict_type = key ? AV_PICTURE_TYPE_I : AV_PICTURE_TYPE_NONE;
  const int result = avcodec_send_frame(codec_.get(), frame_.get());
  av_frame_unref(frame_.get());
  av_check(result, "encode a picture");
}

void H264Encoder::receive() {
  for (const auto deadline = now() + kHardwarePatience; now() < deadline;) {
    const int result = avcodec_receive_packet(codec_.get(), packet_.get());
    if (result == AVERROR(EAGAIN)) {
      std::this_thread::sleep_for(1ms);
      continue;
    }
    av_check(result, "encode a picture");
    if (const auto headers = stream_headers(Codec::kH264, view(*packet_)); !headers.empty())
      headers_.assign(headers.begin(), headers.end());
    if (holds_h264_picture(view(*packet_))) return;
  }
  fail("{} holds pictures back", codec_->codec->name);
}

}  // namespace pitlink
