// libcamera's `cam` on a Raspberry Pi, which vimc is unlike: two sensors beside a webcam, YUV with
// padded rows, and a rate that a script sets. Each picture is red on the left and blue on the
// right. It adds its process number and its rate to $STANDINS/cam.log, and fails while
// $STANDINS/loose exists.
#include <fmt/format.h>
#include <unistd.h>

#include <chrono>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <map>
#include <thread>

namespace {

using Options = std::map<std::string, std::string>;

int number_after(const std::string& text, const std::string& word, int usual) {
  const auto at = text.find(word);
  return at == std::string::npos ? usual : std::stoi(text.substr(at + word.size()));
}

std::string plane(int width, int stride, int rows, int left, int right) {
  auto row = std::string(width / 2, static_cast<char>(left)) +
             std::string(width - width / 2, static_cast<char>(right));
  row.resize(stride);
  std::string all;
  for (; rows > 0; --rows) all += row;
  return all;
}

[[noreturn]] void capture(Options& options, int width, int height, const std::string& folder) {
  std::ifstream file(options["--script"]);
  const std::string script(std::istreambuf_iterator<char>(file), {});
  const std::chrono::microseconds period(number_after(script, "FrameDurationLimits: [", 66'666));
  std::ofstream(folder + "/cam.log", std::ios::app)
      << getpid() << ' ' << period.count() << ' ' << options["--camera"] << '\n';
  const int stride = (width + 63) / 64 * 64;
  const auto luma = plane(width, stride, height, 81, 41);
  const auto blue = plane(width / 2, stride / 2, height / 2, 90, 240);
  const auto red = plane(width / 2, stride / 2, height / 2, 240, 110);
  auto due = std::chrono::steady_clock::now();
  for (int sequence = 0;; ++sequence, due += period) {
    std::this_thread::sleep_until(due);
    std::ofstream(options["--file"], std::ios::app | std::ios::binary) << luma << blue << red;
    std::cout << fmt::format("{:.6f} (30.00 fps) cam0-stream0 seq: {:06} bytesused: {}/{}/{}\n",
                             std::chrono::duration<double>(due.time_since_epoch()).count(),
                             sequence, luma.size(), blue.size(), red.size())
              << std::flush;
  }
}

}  // namespace

int main(int count, char** words) {
  Options options;
  for (int at = 1; at < count; ++at) {
    const std::string word = words[at];
    options[word.substr(0, word.find('='))] = word.substr(word.find('=') + 1);
  }
  const std::string folder = std::getenv("STANDINS");
  std::cerr << "[0:01:02.657] [1181] \033[1;32m INFO \033[1;37mCamera \033[0mlibcamera v0.5.0\n";
  if (options.contains("--list")) {
    std::cout << "Available cameras:\n"
                 "1: 'imx708' (/base/axi/pcie@120000/rp1/i2c@88000/imx708@1a)\n"
                 "2: 'C270 (HD)' (/base/axi/pcie@120000/rp1/usb@200000-1:1.0-046d:0825)\n"
                 "3: External camera 'imx219' (/base/axi/pcie@120000/rp1/i2c@80000/imx219@10)\n";
    return 0;
  }
  const int width = number_after(options["--stream"], "width=", 1920);
  const int height = number_after(options["--stream"], "height=", 1080);
  if (options.contains("--list-controls"))
    std::cout << "Control: [inout] libcamera::FrameDurationLimits: [33333..250000000]\n";
  std::cout << fmt::format("0: {}x{}-YUV420/SMPTE170M\n", width, height)
            << " * Pixelformat: YUV420 (32x32)-(4608x2592)/(+2,+2)\n"
            << std::flush;
  if (!options.contains("--capture")) return 0;
  if (!std::filesystem::exists(folder + "/loose")) capture(options, width, height, folder);
  std::cerr
      << "[0:01:03.102] [1184] \033[1;31mERROR \033[1;37mV4L2 \033[1;34mv4l2_videodevice.cpp:2005 "
         "\033[0mFailed to start streaming: Remote I/O error\nFailed to start capture\n";
  return 1;
}
