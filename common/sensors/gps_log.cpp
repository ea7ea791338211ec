// Reads what a GPS receiver has said, in NMEA, UBX or both.
#include "common/sensors/gps_splitter.h"
#include "common/sensors/log_format.h"
#include "common/sensors/sentence_timer.h"
#include "common/sensors/words.h"
#include "common/sys/error.h"

namespace pitlink {
namespace {

class GpsLog : public LogFormat {
 public:
  GpsLog(LogFile& file, LogAccount& account)
      : file_(file), account_(account), timer_(file.head(), account) {
    account.format = "NMEA";
  }

  bool next(Reading& reading) override {
    while (!timer_.take(reading)) {
      if (auto sentence = splitter_.take()) {
        has_sentence_ = true;
        timer_.add(std::move(*sentence));
      } else if (!read_on()) {
        if (!has_sentence_ && splitter_.ubx_messages() > 0)
          fail("{} has {} of u-blox, but none that gives a fix (switch NAV-PVT on in the receiver)",
               file_.file().path().string(), counted(splitter_.ubx_messages(), "message"));
        return false;
      }
    }
    return true;
  }
  [[nodiscard]] std::int64_t line() const override {
    return splitter_.ubx_messages() > 0 ? 0 : line_;
  }
  [[nodiscard]] std::int64_t bytes_read() const override { return file_.bytes_read(); }

 private:
  enum class Line : std::uint8_t { kBlank, kComment, kText, kMessage };

  /// Up to the next sentence. False at the end.
  bool read_on() {
    while (!splitter_.has_sentence() && !ended_) {
      if (block_.empty()) block_ = file_.next_block();
      ended_ = block_.empty();
      if (ended_) {
        splitter_.finish();
      } else {
        add(block_[0]);
        block_.remove_prefix(1);
      }
      account_.note(Flaw::kBrokenGpsMessage, line(), splitter_.skipped() - skipped_);
      skipped_ = splitter_.skipped();
    }
    if (splitter_.ubx_messages() > 0) account_.format = "u-blox UBX";
    return splitter_.has_sentence();
  }

  void add(char byte) {
    if (line_ended_ && (byte != '\n' || last_ != '\r')) {
      ++line_;
      line_ended_ = false;
    }
    last_ = byte;
    if (!splitter_.within_ubx() && (byte == '\n' || byte == '\r')) {
      if (state_ == Line::kText) account_.note(Flaw::kUnreadableLine, line());
      state_ = Line::kBlank;
      line_ended_ = true;
    } else if (state_ != Line::kComment && (byte == '$' || byte == '\xB5')) {
      state_ = Line::kMessage;
    } else if (state_ == Line::kBlank && !is_blank(byte)) {
      state_ = byte == '#' ? Line::kComment : Line::kText;
    }
    if (state_ != Line::kComment) splitter_.add(byte);
  }

  LogFile& file_;
  LogAccount& account_;
  GpsSplitter splitter_;
  SentenceTimer timer_;
  std::string_view block_;
  bool ended_ = false;
  bool has_sentence_ = false;
  std::int64_t skipped_ = 0;
  std::int64_t line_ = 1;
  Line state_ = Line::kBlank;
  bool line_ended_ = false;
  char last_ = 0;
};

}  // namespace

std::unique_ptr<LogFormat> open_gps(LogFile& file, LogAccount& account) {
  return std::make_unique<GpsLog>(file, account);
}

}  // namespace pitlink
