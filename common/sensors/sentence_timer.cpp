#include "common/sensors/sentence_timer.h"

namespace pitlink {
namespace {

/// VTG has no time. u-blox sends it before its fix's GGA, and most others after. With RMC, which
/// has both the speed and the time, it does not matter.
bool course_comes_first(std::string_view head) {
  const auto course = head.find("VTG,");
  return head.find("RMC,") == std::string_view::npos &&
         course < std::min({head.find("GGA,"), head.find("GNS,"), head.find("GLL,")});
}

}  // namespace

SentenceTimer::SentenceTimer(std::string_view head, LogAccount& account)
    : account_(account), course_leads_(course_comes_first(head)) {}

void SentenceTimer::add(std::string sentence) {
  if (const auto stamp = parse_stamp_sentence(sentence)) {
    has_stamps_ = true;
    at_ = *stamp;
    return;
  }
  const auto report = has_stamps_ ? GpsReport{} : parse_nmea(sentence);
  if (report.kind == GpsReport::Kind::kCourse && (course_leads_ || !time_of_day_)) {
    // One that trails, before the first fix, belongs to a fix that the file lacks.
    if (course_leads_) early_course_ = std::move(sentence);
    return;
  }
  if (report.time_of_day) {
    follow_clock(report);
    if (!early_course_.empty()) timed_.push_back(std::exchange(early_course_, {}));
  }
  timed_.push_back(std::move(sentence));
}

void SentenceTimer::follow_clock(const GpsReport& report) {
  const auto step = time_between(time_of_day_.value_or(*report.time_of_day), *report.time_of_day);
  // Without a fix, as after a reset, a receiver's clock may say anything.
  if (!report.position && (!time_of_day_ || step < 0us || step > 1min)) return;
  if (!follows_frame_) at_ += step;
  follows_frame_ = false;
  time_of_day_ = report.time_of_day;
  if (report.date && !account_.clock_zero) account_.clock_zero = *report.date + *time_of_day_ - at_;
}

void SentenceTimer::go_on_from(Duration at) {
  if (has_stamps_) return;
  at_ = at;
  follows_frame_ = true;
}

bool SentenceTimer::take(Reading& reading) {
  if (timed_.empty()) return false;
  reading.at = at_;
  reading.sentence = std::move(timed_.front());
  timed_.pop_front();
  return true;
}

}  // namespace pitlink
