#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include "car/camera/fields.h"
#include "car/camera/source.h"
#include "common/sys/clock.h"
#include "common/sys/error.h"
#include "common/sys/libav.h"
#include "common/sys/progress.h"
#include "common/video/converter.h"
#include "common/video/y4m.h"

namespace pitlink::car {
namespace {

constexpr Duration kPipePatience = 3s;

class Y4mSource : public Source {
 public:
  Y4mSource(std::string path, Fields fields) : path_(std::move(path)), fields_(fields) {
    if (path_ != "-") open_pipe();
  }

  std::optional<Picture> next(const std::stop_token& stop) override {
    while (true) {
      if (auto picture = read_picture(stop)) return picture;
      // A pipe without a name, such as a shell's /dev/fd/63, can get no other writer.
      std::error_code ignored;
      const bool nameless = fs::is_fifo(path_, ignored) && fs::canonical(path_, ignored).empty();
      if (stop.stop_requested() || !pipe_ || nameless) return std::nullopt;
      raise_alarm(path_ + " has ended (start the program that feeds it again)");
      header_ = {};
      open_pipe();
    }
  }

 private:
  static constexpr std::string_view kMarker = "FRAME";

  /// It stays open until the next opening, so that no writer finds it without a reader. It closes
  /// with the source, which tells a writer that is out of step to start afresh.
  void open_pipe() {
    Descriptor pipe(::open(path_.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC));
    if (!pipe) fail("cannot open {}: {}", path_, reason());
    if (!fs::is_fifo(path_)) fail("{} is no longer a pipe", path_);
    fd_ = pipe.get();
    pipe_ = std::move(pipe);
  }

  std::optional<Picture> read_picture(const std::stop_token& stop) {
    // Another header may come between any two frames, where one writer follows another.
    while (true) {
      if (!await_data(stop) || !read_line(stop)) return std::nullopt;
      if (!header_.size.empty() && !line_.starts_with("YUV4MPEG2")) break;
      header_ = parse_y4m_header(line_);
    }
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
    picture.shape = shape_for(header_.size, header_.pixel);
    if (header_.interlaced) picture = without_combs(picture, fields_, field_pool_);
    const CameraMode mode{picture.size(), header_.fps};
    if (mode != info().mode) set_info({"YUV4MPEG2 input", mode, {mode}});
    return picture;
  }

  /// False when stopped.
  bool await_data(const std::stop_token& stop) {
    const auto overdue = now() + kPipePatience + from_seconds(2 / header_.fps);
    for (pollfd ready{fd_, POLLIN, 0}; poll(&ready, 1, 100) <= 0;) {
      renew_progress();
      if (stop.stop_requested()) return false;
      if (pipe_ && is_replaced()) fail("{} has been removed or replaced", path_);
      if (now() > overdue && !header_.size.empty())
        raise_alarm("the YUV4MPEG2 input has stopped giving pictures");
    }
    return true;
  }

  /// A writer that makes its pipe anew would wait for ever at the new one, and we at the old.
  [[nodiscard]] bool is_replaced() const {
    struct stat open{};
    struct stat named{};
    return fstat(fd_, &open) != 0 || stat(path_.c_str(), &named) != 0 ||
           open.st_ino != named.st_ino;
  }

  /// Reads no further than the line's end, so that the pixels can go straight to their place.
  bool read_line(const std::stop_token& stop) {
    constexpr std::size_t kLongestLine = 1024;
    line_.clear();
    for (auto more = header_.size.empty() ? 1 : kMarker.size() + 1; !line_.ends_with('\n');
         more = 1) {
      if (line_.size() > kLongestLine)
        fail("the input is not YUV4MPEG2: a line is over {} bytes long", kLongestLine);
      line_.resize(line_.size() + more);
      iovec piece{&line_[line_.size() - more], more};
      if (!transfer(fd_, Flow::kIn, {&piece, 1}, stop)) return false;
    }
    line_.pop_back();
    return true;
  }

  std::string path_;
  Fields fields_;
  Descriptor pipe_;
  int fd_ = STDIN_FILENO;
  Y4mHeader header_;
  std::string line_;
  std::vector<iovec> rows_;
  PicturePool pool_;
  PicturePool field_pool_;
  Converter converter_;
};

}  // namespace

std::unique_ptr<Source> open_y4m_stream(const std::string& path, Fields fields) {
  return std::make_unique<Y4mSource>(path, fields);
}

}  // namespace pitlink::car
