#include "common/video/y4m.h"

#include <poll.h>

#include <charconv>
#include <climits>
#include <cmath>
#include <numeric>

#include "common/sys/error.h"
#include "common/sys/progress.h"
#include "proto/plain_text.h"

namespace pitlink {
namespace {

int number_in(std::string_view text) {
  int number = 0;
  std::from_chars(text.data(), text.data() + text.size(), number);
  return number;
}

}  // namespace

Y4mHeader parse_y4m_header(std::string_view line) {
  if (!line.starts_with("YUV4MPEG2 "))
    fail("the input is not YUV4MPEG2 (ffmpeg makes it with -f yuv4mpegpipe)");
  Y4mHeader header;
  for (auto space = line.find(' '); space != std::string_view::npos; space = line.find(' ')) {
    line.remove_prefix(space + 1);
    const auto word = line.substr(0, line.find(' '));
    if (word.starts_with('W')) header.size.width = number_in(word.substr(1));
    if (word.starts_with('H')) header.size.height = number_in(word.substr(1));
    if (word == "XCOLORRANGE=FULL") header.full_range = true;
    if (word == "It" || word == "Ib") header.interlaced = true;
    if (const auto colon = word.find(':'); word.starts_with('A') && colon != std::string_view::npos)
      header.pixel = {number_in(word.substr(1)), number_in(word.substr(colon + 1))};
    if (const auto colon = word.find(':');
        word.starts_with('F') && colon != std::string_view::npos) {
      const double fps =
          number_in(word.substr(1)) / std::max<double>(number_in(word.substr(colon + 1)), 1);
      if (fps > 0 && fps <= 1000) header.fps = fps;
    }
    if (word.starts_with('C') && word != "C420" && word != "C420jpeg" && word != "C420mpeg2" &&
        word != "C420paldv") {
      fail("the input's pixel format is {}; it must be 8-bit 4:2:0 (ffmpeg: -pix_fmt yuv420p)",
           plain_text(word.substr(1), 20));
    }
  }
  if (!header.size.covers({16, 16}) ||
      !Size{kMaxPictureSide, kMaxPictureSide}.covers(header.size)) {
    fail("the input's pictures are {}x{}; each side must be from 16 to {}", header.size.width,
         header.size.height, kMaxPictureSide);
  }
  return header;
}

std::string y4m_header(Size size, Size shape, double fps) {
  const auto ratio = [](long top, long bottom) {
    const auto common = std::gcd(top, bottom);
    return fmt::format("{}:{}", top / common, bottom / common);
  };
  return fmt::format("YUV4MPEG2 W{} H{} F{} Ip A{} C420jpeg XCOLORRANGE=LIMITED\n", size.width,
                     size.height, ratio(std::max(std::lround(fps * 1000), 1L), 1000),
                     ratio(long{shape.width} * size.height, long{shape.height} * size.width));
}

void append_rows(std::vector<iovec>& pieces, const Picture& picture) {
  for (int plane = 0; plane < 3; ++plane) {
    const auto size = picture.plane_size(plane);
    const int rows_at_once = picture.stride(plane) == size.width ? size.height : 1;
    for (std::ptrdiff_t row = 0; row < size.height; row += rows_at_once) {
      pieces.push_back({picture.plane(plane) + row * picture.stride(plane),
                        static_cast<std::size_t>(size.width) * rows_at_once});
    }
  }
}

bool transfer(int fd, Flow flow, std::span<iovec> pieces, const std::stop_token& stop) {
  while (!pieces.empty()) {
    errno = 0;
    pollfd ready{fd, static_cast<short>(flow == Flow::kIn ? POLLIN : POLLOUT), 0};
    if (poll(&ready, 1, 100) <= 0) {
      renew_progress();
      if (stop.stop_requested()) return false;
      continue;
    }
    const int count = static_cast<int>(std::min<std::size_t>(pieces.size(), IOV_MAX));
    const auto moved =
        flow == Flow::kIn ? readv(fd, pieces.data(), count) : writev(fd, pieces.data(), count);
    if (moved < 0 && (errno == EINTR || errno == EAGAIN)) continue;
    if (moved <= 0) return false;
    auto left = static_cast<std::size_t>(moved);
    for (; !pieces.empty() && left >= pieces[0].iov_len; pieces = pieces.subspan(1))
      left -= pieces[0].iov_len;
    if (left > 0)
      pieces[0] = {static_cast<char*>(pieces[0].iov_base) + left, pieces[0].iov_len - left};
  }
  return true;
}

}  // namespace pitlink
