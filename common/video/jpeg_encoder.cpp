#include "common/video/jpeg_encoder.h"

#include <turbojpeg.h>

#include <array>

#include "common/sys/clock.h"
#include "common/sys/error.h"

namespace pitlink {

JpegEncoder::JpegEncoder() : compressor_(tjInitCompress(), tjDestroy) {}

CodedPicture JpegEncoder::encode(const Picture& picture, int quality) {
  const auto started = now();
  const auto size = picture.size();
  const auto full = converter_.to_full_range(picture);
  std::array<const unsigned char*, 3> planes{full.plane(0), full.plane(1), full.plane(2)};
  const std::array strides{full.stride(0), full.stride(1), full.stride(2)};
  if (const auto needed = tjBufSize(size.width, size.height, TJSAMP_420); needed > capacity_) {
    buffer_.reset(tjAlloc(static_cast<int>(needed)), tjFree);
    capacity_ = needed;
  }
  auto* out = buffer_.get();
  auto length = capacity_;
  if (tjCompressFromYUVPlanes(compressor_.get(), planes.data(), size.width, strides.data(),
                              size.height, TJSAMP_420, &out, &length, quality,
                              TJFLAG_NOREALLOC) != 0) {
    fail("cannot encode a snapshot: {}", tjGetErrorStr2(compressor_.get()));
  }
  return {.codec = Codec::kJpeg,
          .key = true,
          .captured = picture.captured,
          .capture_delay = started - picture.captured,
          .encode_delay = now() - started,
          .size = size,
          .shape = picture.shape,
          .data = {out, length}};
}

}  // namespace pitlink
