#include "car/camera/cam_output.h"

#include <algorithm>
#include <charconv>

#include "proto/plain_text.h"

namespace pitlink::car {
namespace {

// libcamera names RGB by the bytes of a little-endian word, so that its RGB888 is V4L2's BGR24.
constexpr auto kCamFormats = std::to_array<std::pair<std::string_view, std::uint32_t>>({
    {"YUV420", V4L2_PIX_FMT_YUV420},
    {"YVU420", V4L2_PIX_FMT_YVU420},
    {"NV12", V4L2_PIX_FMT_NV12},
    {"NV21", V4L2_PIX_FMT_NV21},
    {"YUYV", V4L2_PIX_FMT_YUYV},
    {"UYVY", V4L2_PIX_FMT_UYVY},
    {"YUV422", V4L2_PIX_FMT_YUV422P},
    {"XRGB8888", V4L2_PIX_FMT_XBGR32},
    {"ARGB8888", V4L2_PIX_FMT_ABGR32},
    {"XBGR8888", V4L2_PIX_FMT_RGBX32},
    {"ABGR8888", V4L2_PIX_FMT_RGBA32},
    {"RGB888", V4L2_PIX_FMT_BGR24},
    {"BGR888", V4L2_PIX_FMT_RGB24},
    {"RGB565", V4L2_PIX_FMT_RGB565},
    {"R8", V4L2_PIX_FMT_GREY},
});

/// Each of these takes its piece off the front of `text`, or is false.
template <typename Number>
bool take_number(std::string_view& text, Number& number) {
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  text.remove_prefix(end - text.data());
  return error == std::errc();
}

bool take_word(std::string_view& text, std::string_view word) {
  if (!text.starts_with(word)) return false;
  text.remove_prefix(word.size());
  return true;
}

bool take_through(std::string_view& text, std::string_view word) {
  const auto at = text.find(word);
  if (at == std::string_view::npos) return false;
  text.remove_prefix(at + word.size());
  return true;
}

bool take_size(std::string_view& text, Size& size) {
  return take_number(text, size.width) && take_word(text, "x") && take_number(text, size.height);
}

bool mentions(std::string_view text, std::string_view word) { return take_through(text, word); }

/// Those end in the vendor's and the product's number: "-046d:0825".
bool is_usb_id(std::string_view id) {
  return id.size() > 10 && id[id.size() - 10] == '-' && id[id.size() - 5] == ':';
}

/// libcamera colours its log even in a pipe.
std::string without_colours(std::string_view line) {
  std::string plain;
  for (auto at = line.find('\033'); at != std::string_view::npos; at = line.find('\033')) {
    plain += line.substr(0, at);
    line.remove_prefix(at + 1);
    take_through(line, "m");
  }
  return plain += line;
}

}  // namespace

std::optional<std::string> ribbon_camera_id(std::string_view line) {
  // 1: External camera 'imx708' (/base/soc/i2c0mux/i2c@1/imx708@1a)
  int number = 0;
  if (!take_number(line, number) || !take_word(line, ": ") || !line.ends_with(')'))
    return std::nullopt;
  if (!take_through(line, "' (") && !take_through(line, "(")) return std::nullopt;
  line.remove_suffix(1);
  // Some builds of libcamera come with made-up cameras for its own tests.
  if (line.empty() || is_usb_id(line) || line.starts_with("Virtual")) return std::nullopt;
  return std::string(line);
}

std::optional<RawFormat> cam_stream_format(std::string_view line) {
  // "0: 1280x720-YUV420", and in later versions "0: 1280x720-YUV420/Rec709".
  RawFormat format;
  if (!take_word(line, "0: ") || !take_size(line, format.size) || !take_word(line, "-"))
    return std::nullopt;
  for (const auto& [name, pixels] : kCamFormats) {
    if (name == line.substr(0, line.find('/'))) format.pixels = pixels;
  }
  // A colour space without a name is spelt out: primaries, transfer, matrix and range.
  if (line.ends_with("/sYCC") || line.ends_with("/Full"))
    format.range = V4L2_QUANTIZATION_FULL_RANGE;
  if (line.ends_with("/Rec709") || line.ends_with("/Rec709/Full") ||
      line.ends_with("/Rec709/Limited"))
    format.matrix = V4L2_YCBCR_ENC_709;
  return format;
}

std::string_view cam_format_name(std::uint32_t pixels) {
  for (const auto& [name, known] : kCamFormats) {
    if (known == pixels) return name;
  }
  return {};
}

void CamAbilities::learn_from(std::string_view line) {
  if (line.starts_with("Control: ") && mentions(line, "FrameDurationLimits")) sets_rate = true;
  if (line.starts_with("Control: ") && mentions(line, "LensPosition")) moves_lens = true;
  // " * Pixelformat: NV12 (64x64)-(4608x2592)/(+2,+2)"
  Size size;
  if (take_through(line, "* Pixelformat: ") && take_through(line, ")-(") && take_size(line, size))
    largest = {std::max(largest.width, size.width), std::max(largest.height, size.height)};
}

std::optional<CamFrameLine> cam_frame_line(std::string_view line) {
  // 52.071623 (30.01 fps) cam0-stream0 seq: 000012 bytesused: 921600/230400/230400
  CamFrameLine frame;
  std::uint32_t seconds = 0;
  std::uint32_t microseconds = 0;
  if (!take_number(line, seconds) || !take_word(line, ".") || !take_number(line, microseconds) ||
      !take_through(line, " seq: ") || !take_number(line, frame.sequence) ||
      !take_word(line, " bytesused: "))
    return std::nullopt;
  frame.stamp = Time(std::chrono::seconds(seconds) + Duration(microseconds));
  do {
    if (!take_number(line, frame.plane_bytes.emplace_back())) return std::nullopt;
  } while (take_word(line, "/"));
  return frame;
}

std::string cam_complaint(std::string_view coloured) {
  const auto plain = without_colours(coloured);
  std::string_view line = plain;
  constexpr std::size_t kLongest = 160;
  // "[0:01:02.657634468] [1181] ERROR V4L2 v4l2_device.cpp:91 Failed to open": the time would make
  // each repeat look like news.
  if (take_through(line, " ERROR ") || take_through(line, " FATAL ")) {
    if (take_through(line, ".cpp:")) take_through(line, " ");
    return plain_text(line, kLongest);
  }
  const bool own = !line.starts_with('[') &&
                   std::ranges::any_of(std::array{"Failed", "Can't", "not found", "nvalid"},
                                       [&](const char* word) { return mentions(line, word); });
  return own ? plain_text(line, kLongest) : "";
}

}  // namespace pitlink::car
