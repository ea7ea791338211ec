#include "pit/share/streams/video_out.h"

#include <sys/stat.h>
#include <unistd.h>

#include "common/sys/error.h"
#include "common/sys/log.h"
#include "common/video/letterbox.h"
#include "common/video/y4m.h"

namespace pitlink::pit {

Descriptor open_output(const std::string& name) {
  Descriptor out(name == "-" ? fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0)
                             : open(name.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666));
  if (!out) fail("cannot write {}: {}", name, reason());
  return out;
}

VideoOut::VideoOut(const std::string& name, Size size, double fps)
    : name_(name), out_(open_output(name)), size_(size), fps_(fps) {
  if (struct stat status{}; fstat(out_.get(), &status) == 0 && S_ISFIFO(status.st_mode)) {
    // A reader that stalls must not keep the pit from exiting. Opening the pipe anew leaves the
    // mode of a descriptor that others share as it is.
    Descriptor own(open(fmt::format("/proc/self/fd/{}", out_.get()).c_str(),
                        O_WRONLY | O_NONBLOCK | O_CLOEXEC));
    if (own) out_ = std::move(own);
    fcntl(out_.get(), F_SETPIPE_SZ, 1 << 20);
  }
  thread_ = start_worker("video out", std::bind_front(&VideoOut::run, this));
}

void VideoOut::run(const std::stop_token& stop) {
  Letterbox letterbox;
  Size shape;
  std::vector<iovec> pieces;
  std::string lines;
  for (bool first = true; const auto picture = pictures_.pop(stop, 24h * 365); first = false) {
    if (size_.empty()) size_ = even(picture->shape);
    // The header gives the proportions once, and another camera may have others.
    if (first) shape = picture->shape;
    lines = first ? y4m_header(size_, shape, fps_) : "";
    lines += "FRAME\n";
    const auto scaled = letterbox.fit(*picture, size_, shape);
    pieces.assign({{lines.data(), lines.size()}});
    append_rows(pieces, scaled);
    if (transfer(out_.get(), Flow::kOut, pieces, stop)) continue;
    if (errno != 0) log_warning("--video-out {} has stopped: {}", name_, reason());
    return;
  }
}

}  // namespace pitlink::pit
