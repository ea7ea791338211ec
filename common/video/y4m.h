// YUV4MPEG2, the raw video that pipes carry between programs.
#pragma once

#include <sys/uio.h>

#include <stop_token>
#include <string>

#include "common/video/picture.h"

namespace pitlink {

struct Y4mHeader {
  Size size;
  double fps = 30;
  bool full_range = false;
  bool interlaced = false;
  Size pixel;  ///< Its proportions; empty when they are not given.
};

/// Throws unless the line, without its newline, announces 8-bit 4:2:0.
[[nodiscard]] Y4mHeader parse_y4m_header(std::string_view line);
[[nodiscard]] std::string y4m_header(Size size, Size shape, double fps);

/// Appends the picture's rows in stream order, joined where they touch.
void append_rows(std::vector<iovec>& pieces, const Picture& picture);

enum class Flow : std::uint8_t { kIn, kOut };

/// Reads or writes all of `pieces`, and uses them up. False at the end of the stream, on an error
/// (left in errno, else 0) or when stopped.
[[nodiscard]] bool transfer(int fd, Flow flow, std::span<iovec> pieces,
                            const std::stop_token& stop);

}  // namespace pitlink
