#include "common/sys/text.h"

#include <unicode/ucnv.h>
#include <unicode/ucsdet.h>

#include <algorithm>
#include <array>
#include <span>

#include "common/sys/error.h"

namespace pitlink {

namespace {

// ICU knows others, but takes some short ASCII texts, such as a key file, for EBCDIC.
constexpr std::array<std::string_view, 6> kReadEncodings{"UTF-8",      "UTF-16LE",     "UTF-16BE",
                                                         "ISO-8859-1", "windows-1252", "GB18030"};

}  // namespace

struct TextDecoder::Converter {
  icu::LocalUConverterPointer from;
  icu::LocalUConverterPointer to;
  std::array<UChar, 1024> pivot{};
  UChar* pivot_read = pivot.data();
  UChar* pivot_written = pivot.data();
  bool started = false;
};

TextDecoder::TextDecoder(std::string_view sample) : converter_(std::make_unique<Converter>()) {
  UErrorCode error = U_ZERO_ERROR;
  const icu::LocalUCharsetDetectorPointer detector(ucsdet_open(&error));
  ucsdet_setText(detector.getAlias(), sample.data(), static_cast<int>(sample.size()), &error);
  int count = 0;
  const auto** likeliest_first = ucsdet_detectAll(detector.getAlias(), &count, &error);
  for (const auto* match : std::span(likeliest_first, count)) {
    const std::string_view name = ucsdet_getName(match, &error);
    if (std::ranges::count(kReadEncodings, name) == 0) continue;
    encoding_ = name;
    confidence_ = ucsdet_getConfidence(match, &error);
    break;
  }
  error = U_ZERO_ERROR;
  converter_->from.adoptInstead(ucnv_open(encoding_.c_str(), &error));
  converter_->to.adoptInstead(ucnv_open("UTF-8", &error));
}

TextDecoder::TextDecoder(TextDecoder&&) noexcept = default;
TextDecoder& TextDecoder::operator=(TextDecoder&&) noexcept = default;
TextDecoder::~TextDecoder() = default;

std::string TextDecoder::decode(std::string_view bytes, bool last) {
  if (bytes.empty()) return {};
  auto& [from, to, pivot, pivot_read, pivot_written, started] = *converter_;
  // No byte gives more than three, and the start of a letter may be left from the last call.
  std::string text(3 * (bytes.size() + 4), '\0');
  char* out = text.data();
  const char* in = bytes.data();
  UErrorCode error = U_ZERO_ERROR;
  ucnv_convertEx(to.getAlias(), from.getAlias(), &out, out + text.size(), &in, in + bytes.size(),
                 pivot.data(), &pivot_read, &pivot_written, pivot.data() + pivot.size(), 0,
                 last ? 1 : 0, &error);
  if (U_FAILURE(error)) fail("cannot read text in {} (save it as UTF-8)", encoding_);
  text.resize(out - text.data());
  if (!std::exchange(started, true) && text.starts_with("\uFEFF")) text.erase(0, 3);
  return text;
}

std::string with_plain_line_ends(std::string text) {
  auto kept = text.begin();
  for (auto at = text.begin(); at != text.end(); ++at) {
    if (*at != '\r' || at + 1 == text.end() || at[1] != '\n') *kept++ = *at == '\r' ? '\n' : *at;
  }
  text.erase(kept, text.end());
  return text;
}

}  // namespace pitlink
