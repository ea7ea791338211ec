#include "common/video/picture.h"

#include "common/sys/libav.h"

namespace pitlink {

Size Picture::size() const { return {frame->width, frame->height}; }
std::uint8_t* Picture::plane(int index) const { return frame->data[index]; }
int Picture::stride(int index) const { return frame->linesize[index]; }

Size Picture::plane_size(int index) const {
  return index == 0 ? size() : Size{(frame->width + 1) / 2, (frame->height + 1) / 2};
}

Picture PicturePool::take(Size size) {
  std::erase_if(frames_,
                [size](const auto& frame) { return Size{frame->width, frame->height} != size; });
  // What one busy moment needed is not kept for ever.
  if (++taken_ % 128 == 0) frames_.resize(std::min(frames_.size(), std::exchange(needed_, 0)));
  std::size_t tried = 0;
  for (const auto& frame : frames_) {
    needed_ = std::max(needed_, ++tried);
    // Copying the pointer orders this thread after the last holder. An encoder may still refer to
    // the pixels alone.
    if (auto claimed = frame;
        claimed.use_count() == 2 && av_frame_is_writable(claimed.get()) != 0) {
      return {std::move(claimed), {}, size};
    }
  }
  needed_ = frames_.size() + 1;
  AvFrame frame(av_frame_alloc());
  frame->format = AV_PIX_FMT_YUV420P;
  frame->width = size.width;
  frame->height = size.height;
  av_check(av_frame_get_buffer(frame.get(), 0), "hold a picture");
  return {frames_.emplace_back(std::move(frame)), {}, size};
}

}  // namespace pitlink
