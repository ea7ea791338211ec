#include "car/display/framebuffer.h"

#include <fcntl.h>
#include <libyuv/convert_argb.h>
#include <libyuv/convert_from_argb.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

#include <cstring>

#include "common/sys/error.h"

namespace pitlink::car {
namespace {

bool is_true_colour(const fb_var_screeninfo& screen) {
  const auto fits = [&](const fb_bitfield& colour) {
    return colour.length <= 8 && colour.offset < 32 &&
           colour.offset + colour.length <= screen.bits_per_pixel;
  };
  return (screen.bits_per_pixel == 16 || screen.bits_per_pixel == 24 ||
          screen.bits_per_pixel == 32) &&
         fits(screen.red) && fits(screen.green) && fits(screen.blue) && fits(screen.transp);
}

}  // namespace

void pack_row(std::span<const std::uint32_t> argb, const fb_var_screeninfo& screen,
              std::uint8_t* out) {
  const std::size_t bytes = screen.bits_per_pixel / 8;
  const auto* in = reinterpret_cast<const std::uint8_t*>(argb.data());
  const auto width = static_cast<int>(argb.size());
  if (bytes == 4 && screen.red.offset == 16 && screen.blue.offset == 0)
    return (void)std::memcpy(out, in, argb.size_bytes());
  if (bytes == 2 && screen.red.offset == 11 && screen.blue.offset == 0)
    return (void)libyuv::ARGBToRGB565(in, 0, out, 0, width, 1);
  for (const auto pixel : argb) {
    const auto part = [&](int shift, const fb_bitfield& colour) {
      return (pixel >> shift & 0xFF) >> (8 - colour.length) << colour.offset;
    };
    const std::uint32_t packed = part(24, screen.transp) | part(16, screen.red) |
                                 part(8, screen.green) | part(0, screen.blue);
    std::memcpy(out, &packed, bytes);
    out += bytes;
  }
}

Framebuffer::Framebuffer(const fs::path& device) : file_(device, O_RDWR) {
  fb_fix_screeninfo fixed{};
  if (ioctl(file_.fd(), FBIOGET_VSCREENINFO, &screen_) != 0 ||
      ioctl(file_.fd(), FBIOGET_FSCREENINFO, &fixed) != 0)
    fail("{} is not a framebuffer (the first is /dev/fb0)", device.string());
  if (!is_true_colour(screen_))
    fail("{} has {} bits a pixel, and the car needs 16, 24 or 32 (fbset -depth 16 sets that)",
         device.string(), screen_.bits_per_pixel);
  stride_ = fixed.line_length;
  const auto size = stride_ * (screen_.yoffset + screen_.yres);
  if (size > fixed.smem_len || screen_.xres < 2 || screen_.yres < 2 ||
      std::size_t{screen_.xoffset + screen_.xres} * screen_.bits_per_pixel / 8 > stride_)
    fail("{} reports a screen that does not fit its memory", device.string());
  void* start = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_SHARED, file_.fd(), 0);
  if (start == MAP_FAILED) fail("cannot map {}: {}", device.string(), reason());
  memory_.reset(static_cast<std::uint8_t*>(start), [size](void* mapped) { munmap(mapped, size); });
  ioctl(file_.fd(), FBIOBLANK, FB_BLANK_UNBLANK);
}

std::string Framebuffer::description() const {
  return fmt::format("{}, {}x{} in {} bits", file_.path().string(), screen_.xres, screen_.yres,
                     screen_.bits_per_pixel);
}

std::uint8_t* Framebuffer::pixel_at(int x, int y) const {
  return memory_.get() + (screen_.yoffset + y) * stride_ +
         std::size_t{screen_.xoffset + x} * screen_.bits_per_pixel / 8;
}

void Framebuffer::blank() {
  argb_.assign(screen_.xres, 0xFF000000);
  for (int row = 0; std::cmp_less(row, screen_.yres); ++row)
    pack_row(argb_, screen_, pixel_at(0, row));
  shown_ = {};
}

void Framebuffer::show(const Picture& picture) {
  fb_var_screeninfo present{};
  if (ioctl(file_.fd(), FBIOGET_VSCREENINFO, &present) != 0)
    fail("cannot use {}: {}", file_.path().string(), reason());
  if (std::memcmp(&present, &screen_, sizeof present) != 0)
    fail("{} has changed its mode", file_.path().string());
  const Size screen{static_cast<int>(screen_.xres), static_cast<int>(screen_.yres)};
  const auto size = fitted(picture.shape, screen);
  if (size != shown_) blank();
  shown_ = size;
  const auto scaled = scaler_.scale(picture, size);
  argb_.resize(static_cast<std::size_t>(size.pixels()));
  libyuv::I420ToARGB(scaled.plane(0), scaled.stride(0), scaled.plane(1), scaled.stride(1),
                     scaled.plane(2), scaled.stride(2),
                     reinterpret_cast<std::uint8_t*>(argb_.data()), 4 * size.width, size.width,
                     size.height);
  const auto width = static_cast<std::size_t>(size.width);
  for (int row = 0; row < size.height; ++row) {
    pack_row(std::span(argb_).subspan(row * width, width), screen_,
             pixel_at((screen.width - size.width) / 2, (screen.height - size.height) / 2 + row));
  }
}

}  // namespace pitlink::car
