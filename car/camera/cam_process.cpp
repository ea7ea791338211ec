#include "car/camera/cam_process.h"

#include <poll.h>
#include <sys/mman.h>
#include <unistd.h>

#include "car/camera/cam_output.h"
#include "common/sys/clock.h"
#include "common/sys/error.h"
#include "common/sys/progress.h"

namespace pitlink::car {
namespace {

// The most that the kernel gives without privileges. It carries a 720p frame in two pieces.
constexpr int kPipeBytes = 1 << 20;
constexpr std::size_t kMostUnread = std::size_t{8} * kMaxPictureSide * kMaxPictureSide;
constexpr std::size_t kLongestCamLine = 4096;
// It takes well under a second, unless it starts from a cold memory card.
constexpr Duration kAnswerPatience = 30s;

/// Returns the end for writing. Only ours does not block.
Descriptor make_pipe(Descriptor& for_reading) {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) fail("cannot make a pipe: {}", reason());
  for_reading = Descriptor(ends[0]);
  fcntl(ends[0], F_SETFL, O_NONBLOCK);
  return Descriptor(ends[1]);
}

}  // namespace

CamProcess::CamProcess(std::vector<std::string> arguments, std::string_view script) {
  const auto text = make_pipe(text_pipe_);
  const auto frames = make_pipe(frame_pipe_);
  fcntl(frames.get(), F_SETPIPE_SZ, kPipeBytes);
  const File nothing("/dev/null", O_RDONLY);
  const Descriptor script_file(memfd_create("script", MFD_CLOEXEC));
  if (!script_file || write(script_file.get(), script.data(), script.size()) < 0)
    fail("cannot write the script for libcamera: {}", reason());
  arguments.insert(arguments.begin(), "cam");
  try {
    child_.emplace(std::move(arguments), std::vector{nothing.fd(), text.get(), text.get(),
                                                     frames.get(), script_file.get()});
  } catch (const std::runtime_error&) {
    fail("a ribbon camera needs libcamera's program cam (install libcamera-tools)");
  }
}

void CamProcess::wait(Duration timeout) {
  std::array<pollfd, 2> pipes{{{text_pipe_.get(), POLLIN, 0}, {frame_pipe_.get(), POLLIN, 0}}};
  if (poll(pipes.data(), pipes.size(), static_cast<int>(whole_ms(timeout))) <= 0) return;
  // In this order, since a frame is written before its line.
  read_text();
  read_frames();
}

void CamProcess::read_text() {
  std::array<char, kLongestCamLine> piece{};
  const auto size = read(text_pipe_.get(), piece.data(), piece.size());
  if (size > 0) text_.append(piece.data(), static_cast<std::size_t>(size));
  if (size == 0) ended_ = true;
}

void CamProcess::read_frames() {
  if (filled_ > kMostUnread) fail("libcamera's cam writes frames that it does not announce");
  // One read empties the pipe.
  frames_.resize(std::max(frames_.size(), filled_ + kPipeBytes));
  const auto size = read(frame_pipe_.get(), frames_.data() + filled_, kPipeBytes);
  if (size > 0) filled_ += static_cast<std::size_t>(size);
  if (size == 0) frame_pipe_ = Descriptor();
}

std::optional<std::string> CamProcess::take_line() {
  const auto end = text_.find('\n');
  const bool whole = end != std::string::npos || ended_ || text_.size() > kLongestCamLine;
  if (text_.empty() || !whole) return std::nullopt;
  auto line = text_.substr(0, end);
  text_.erase(0, line.size() + 1);
  if (complaint_.empty()) complaint_ = cam_complaint(line);
  return line;
}

void CamProcess::discard(std::size_t bytes) {
  if (bytes == 0) return;
  std::ranges::copy(written().subspan(bytes), frames_.begin());
  filled_ -= bytes;
}

std::vector<std::string> ask_cam(std::vector<std::string> arguments, const std::stop_token& stop) {
  CamProcess cam(std::move(arguments));
  std::vector<std::string> lines;
  for (const auto deadline = now() + kAnswerPatience; !cam.ended() && !stop.stop_requested();) {
    if (now() > deadline) fail("libcamera's cam does not answer");
    renew_progress();
    cam.wait(100ms);
    while (auto line = cam.take_line()) lines.push_back(std::move(*line));
  }
  return lines;
}

}  // namespace pitlink::car
