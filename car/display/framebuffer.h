// Draws pictures on a Linux framebuffer, with no X server. For one thread.
#pragma once

#include <linux/fb.h>

#include "common/sys/file.h"
#include "common/video/scaler.h"

namespace pitlink::car {

class Framebuffer {
 public:
  explicit Framebuffer(const fs::path& device);

  /// As large as fits, with black around it. Throws when the display is gone or its mode changed.
  void show(const Picture& picture);
  void blank();
  [[nodiscard]] std::string description() const;

 private:
  [[nodiscard]] std::uint8_t* pixel_at(int x, int y) const;

  File file_;
  fb_var_screeninfo screen_{};
  std::size_t stride_ = 0;
  std::shared_ptr<std::uint8_t> memory_;
  Size shown_;
  Scaler scaler_;
  std::vector<std::uint32_t> argb_;
};

/// Writes a row of ARGB in a screen's own format, of 16, 24 or 32 bits.
void pack_row(std::span<const std::uint32_t> argb, const fb_var_screeninfo& screen,
              std::uint8_t* out);

}  // namespace pitlink::car
