// Reads Vector's BLF logs. After its header, a file is a row of objects. Nearly all of those are
// containers, whose contents, inflated and joined, are another row of objects: the events.
#include <zlib.h>

#include "common/sensors/little_endian.h"
#include "common/sensors/log_format.h"

namespace pitlink {
namespace {

constexpr std::string_view kObjectMark = "LOBJ";
constexpr std::size_t kObjectHeadBytes = 16;
constexpr std::size_t kContainerHeadBytes = 32;
// Both packed and inflated. A kilobyte can inflate to a megabyte.
constexpr std::size_t kMostObjectBytes = 16 << 20;

// NOLINTNEXTLINE(performance-enum-size): as wide as in the file.
enum class BlfType : std::uint32_t {
  kFrame = 1,
  kError = 2,
  kContainer = 10,
  kErrorWithDetail = 73,
  kFrameWithLength = 86,
  kFdFrame = 100,
  kFdFrame64 = 101,
  kFdError = 104,
  kRestorePoint = 115,
};

struct ObjectHead {
  std::size_t head_bytes = 0;
  std::size_t bytes = 0;
  BlfType type{};

  static std::optional<ObjectHead> parse(std::string_view start) {
    const ObjectHead head{little_at<std::uint16_t>(start, 4), little_at<std::uint32_t>(start, 8),
                          little_at<BlfType>(start, 12)};
    const bool sound = start.size() >= kObjectHeadBytes && start.starts_with(kObjectMark) &&
                       head.head_bytes >= kObjectHeadBytes && head.bytes >= head.head_bytes;
    return sound ? std::optional(head) : std::nullopt;
  }
};

class Inflater {
 public:
  enum class Outcome : std::uint8_t { kWhole, kCutShort, kDamaged, kTooLarge };

  Inflater() {
    if (inflateInit(&stream_) != Z_OK) throw std::bad_alloc();
  }
  Inflater(const Inflater&) = delete;
  Inflater& operator=(const Inflater&) = delete;
  ~Inflater() { inflateEnd(&stream_); }

  Outcome append_to(std::string& out, std::span<std::uint8_t> packed) {
    inflateReset(&stream_);
    stream_.next_in = packed.data();
    stream_.avail_in = static_cast<uInt>(packed.size());
    int result = Z_OK;
    while (result == Z_OK) {
      stream_.next_out = block_.data();
      stream_.avail_out = static_cast<uInt>(block_.size());
      result = inflate(&stream_, Z_NO_FLUSH);
      if (stream_.total_out > kMostObjectBytes) return Outcome::kTooLarge;
      out += as_text(ByteView(block_).first(block_.size() - stream_.avail_out));
    }
    if (result == Z_STREAM_END) return Outcome::kWhole;
    return result == Z_BUF_ERROR ? Outcome::kCutShort : Outcome::kDamaged;
  }

 private:
  z_stream stream_{};
  Bytes block_ = Bytes(1 << 18);
};

/// False when the event is too short for what it claims.
bool read_blf_frame(const ObjectHead& head, std::string_view body, Reading& reading) {
  const auto type = head.type;
  auto& frame = reading.frame = {};
  const auto byte_at = [&](std::size_t offset) { return little_at<std::uint8_t>(body, offset); };
  unsigned channel = little_at<std::uint16_t>(body, 0);
  unsigned code = byte_at(3);
  std::size_t data_at = 8;
  frame.remote = (byte_at(2) & 0x80) != 0;
  if (type == BlfType::kFdFrame) {
    frame.fd = (byte_at(13) & 1) != 0;
    frame.fast = (byte_at(13) & 2) != 0;
    frame.size = byte_at(14);
    data_at = 20;
  } else if (type == BlfType::kFdFrame64) {
    const auto flags = little_at<std::uint32_t>(body, 12);
    channel = byte_at(0);
    code = byte_at(1);
    frame.remote = (flags & 0x10) != 0;
    frame.fd = (flags & 0x1000) != 0;
    frame.fast = (flags & 0x2000) != 0;
    frame.size = byte_at(2);
    data_at = 40;
    // More about the frame may follow its data.
    if (const std::size_t more_at = byte_at(35); more_at >= head.head_bytes + data_at)
      body = body.substr(0, more_at - head.head_bytes);
  }
  if (data_at == 8 || frame.remote) frame.size = static_cast<std::uint8_t>(std::min(code, 8U));
  frame.fd = !frame.remote && (frame.fd || frame.size > 8);
  frame.fast = frame.fast && frame.fd;
  const auto id = little_at<std::uint32_t>(body, 4);
  frame.id = id & 0x1FFF'FFFF;
  frame.extended = id >> 31 != 0 || frame.id > 0x7FF;
  // This kind may leave out the zeros at its end.
  const auto least_bytes =
      data_at + (type == BlfType::kFdFrame64 ? 0 : frame.size * (frame.remote ? 0U : 1U));
  if (frame.size > frame.data.size() || least_bytes > body.size()) return false;
  body.copy(reinterpret_cast<char*>(frame.data.data()), frame.bytes().size(), data_at);
  name_bus(reading, std::max(channel, 1U) - 1);
  return true;
}

class BlfLog : public LogFormat {
 public:
  BlfLog(const File& file, LogAccount& account) : file_(file), account_(account) {
    const auto header = file.read_at(0, 56);
    const auto part = [&](std::size_t index) -> int {
      return little_at<std::uint16_t>(as_text(header), 40 + 2 * index);
    };
    offset_ = little_at<std::uint32_t>(as_text(header), 4);
    account.format = "Vector BLF";
    account.clock_zero = from_local_time({.tm_sec = part(6),
                                          .tm_min = part(5),
                                          .tm_hour = part(4),
                                          .tm_mday = part(3),
                                          .tm_mon = part(1) - 1,
                                          .tm_year = part(0) - 1900});
    if (account.clock_zero) *account.clock_zero += part(7) * 1ms;
  }

  bool next(Reading& reading) override {
    reading.sentence.clear();
    while (true) {
      if (const auto event = next_event()) {
        if (read_event(event->first, event->second, reading)) return true;
      } else if (!add_object()) {
        if (events_.find_first_not_of('\0', used_) != std::string::npos) note_damage();
        return false;
      }
    }
  }
  [[nodiscard]] std::int64_t line() const override { return 0; }
  [[nodiscard]] std::int64_t bytes_read() const override { return offset_; }

 private:
  /// Once for each stretch between events that can be read.
  void note_damage(Flaw flaw = Flaw::kDamagedPart) {
    if (!in_damage_ || flaw != Flaw::kDamagedPart) account_.note(flaw, 0);
    in_damage_ = true;
  }

  /// Empty when more has to be added first.
  std::optional<std::pair<ObjectHead, std::string_view>> next_event() {
    while (events_.size() - used_ >= kObjectHeadBytes) {
      const auto rest = std::string_view(events_).substr(used_);
      const auto head = ObjectHead::parse(rest);
      if (head && head->bytes <= kMostObjectBytes) {
        if (head->bytes > rest.size()) break;
        used_ += head->bytes;
        return std::pair(*head, rest.substr(0, head->bytes));
      }
      const auto gap = std::min(rest.find(kObjectMark, 1), rest.size() - kObjectMark.size());
      // A few bytes of padding follow some events.
      if (gap >= 8) note_damage();
      used_ += gap;
    }
    return std::nullopt;
  }

  bool read_event(const ObjectHead& head, std::string_view event, Reading& reading) {
    switch (head.type) {
      case BlfType::kFrame:
      case BlfType::kFrameWithLength:
      case BlfType::kFdFrame:
      case BlfType::kFdFrame64: break;
      case BlfType::kError:
      case BlfType::kErrorWithDetail:
      case BlfType::kFdError: account_.note(Flaw::kErrorFrame, 0); return false;
      case BlfType::kRestorePoint: return false;
      default: account_.note(Flaw::kOtherEvent, 0); return false;
    }
    const auto stamp = little_at<std::uint64_t>(event, 24);
    const bool in_tens_of_micros = little_at<std::uint32_t>(event, 16) == 1;
    if (head.head_bytes < 32 || (in_tens_of_micros && stamp >> 52 != 0) ||
        !read_blf_frame(head, event.substr(head.head_bytes), reading)) {
      note_damage();
      return false;
    }
    reading.at = Duration(in_tens_of_micros ? stamp * 10 : stamp / 1000);
    in_damage_ = false;
    return true;
  }

  /// Moves to the file's next object, past padding or damage.
  std::optional<ObjectHead> find_object() {
    constexpr std::size_t kWindow = 512;
    for (std::size_t passed = 0;;) {
      const auto block = file_.read_at(offset_, kWindow);
      const auto text = as_text(block);
      if (const auto head = ObjectHead::parse(text)) return head;
      const bool at_end = text.size() < kObjectHeadBytes;
      const auto gap = at_end ? text.size() : std::min(text.find(kObjectMark, 1), text.size() - 3);
      offset_ += static_cast<std::int64_t>(gap);
      passed += gap;
      if (passed >= 8) drop_events(Flaw::kDamagedPart);
      if (at_end) return std::nullopt;
    }
  }

  /// The start of an event must not be joined to the end of another.
  void drop_events(Flaw flaw) {
    note_damage(flaw);
    events_.clear();
    used_ = 0;
  }

  /// False at the file's end.
  bool add_object() {
    if (used_ > 0) events_.erase(0, used_);
    used_ = 0;
    const auto head = find_object();
    if (!head) return false;
    if (head->bytes > kMostObjectBytes) {
      offset_ += kObjectHeadBytes;
      drop_events(Flaw::kOversizedPart);
      return true;
    }
    auto object = file_.read_at(offset_, head->bytes);
    offset_ += std::ssize(object);
    if (head->type != BlfType::kContainer) {
      events_ += as_text(object);
    } else if (object.size() >= kContainerHeadBytes) {
      add_container(object);
    }
    if (object.size() < head->bytes) account_.note(Flaw::kDamagedPart, 0);
    return true;
  }

  void add_container(std::span<std::uint8_t> container) {
    const auto content = container.subspan(kContainerHeadBytes);
    const bool deflated = little_at<std::uint16_t>(as_text(container), kObjectHeadBytes) != 0;
    if (!deflated) {
      events_ += as_text(content);
      return;
    }
    // What a power cut has left of the last one is still good.
    const auto outcome = inflater_.append_to(events_, content);
    if (outcome == Inflater::Outcome::kTooLarge) drop_events(Flaw::kOversizedPart);
    if (outcome == Inflater::Outcome::kDamaged ||
        (outcome == Inflater::Outcome::kCutShort && offset_ < file_.size()))
      drop_events(Flaw::kDamagedPart);
  }

  const File& file_;
  LogAccount& account_;
  std::int64_t offset_ = 0;
  Inflater inflater_;
  std::string events_;
  std::size_t used_ = 0;
  bool in_damage_ = false;
};

}  // namespace

std::unique_ptr<LogFormat> open_blf(const File& file, LogAccount& account) {
  return std::make_unique<BlfLog>(file, account);
}

}  // namespace pitlink
