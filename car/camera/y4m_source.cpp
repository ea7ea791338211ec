#include "car/camera/source.h"
#include "common/sys/clock.h"
#include "common/sys/error.h"
#include "common/sys/libav.h"
#include "common/video/converter.h"
#include "common/video/y4m.h"

namespace pitlink::car {
namespace {

class Y4mSource : public Source {
 public:
  explicit Y4mSource(int fd) : fd_(fd) {}

  std::optional<Picture> next(const std::stop_token& stop) override {
    if (header_.size.empty()) {
      if (!read_line(1, stop)) return std::nullopt;
      header_ = parse_y4m_header(line_);
      const CameraMode mode{header_.size, header_.fps};
      set_info({"YUV4MPEG2 input", mode, {mode}});
    }
    constexpr std::string_view kMarker = "FRAME";
    if (!read_line(kMarker.size() + 1, stop)) return std::nullopt;
    if (!line_.starts_with(kMarker))
      fail("the YUV4MPEG2 input is out of step: a frame lacks its FRAME line");
    const auto captured = now();
    auto picture = pool_.take(header_.size);
    rows_.clear();
    append_rows(rows_, picture);
    if (!transfer(fd_, Flow::kIn, rows_, stop)) return std::nullopt;
    if (header_.full_range) {
      picture.frame->color_range = AVCOL_RANGE_JPEG;
      picture = converter_.to_picture(*picture.frame);
    }
    picture.captured = captured;
    return picture;
  }

 private:
  /// Reads no further than the line's end, so that the pixels can go straight to their place.
  bool read_line(std::size_t shortest, const std::stop_token& stop) {
    constexpr std::size_t kLongestLine = 1024;
    line_.clear();
    for (auto more = shortest; !line_.ends_with('\n'); more = 1) {
      if (line_.size() > kLongestLine)
        fail("the input is not YUV4MPEG2: a line is over {} bytes long", kLongestLine);
      line_.resize(line_.size() + more);
      iovec piece{&line_[line_.size() - more], more};
      if (!transfer(fd_, Flow::kIn, {&piece, 1}, stop)) return false;
    }
    line_.pop_back();
    return true;
  }

  int fd_;
  Y4mHeader header_;
  std::string line_;
  std::vector<iovec> rows_;
  PicturePool pool_;
  Converter converter_;
};

}  // namespace

std::unique_ptr<Source> open_y4m_stream(int fd) { return std::make_unique<Y4mSource>(fd); }

}  // namespace pitlink::car
