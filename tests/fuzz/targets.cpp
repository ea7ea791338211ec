#include "fuzz/targets.h"

#include <fmt/format.h>
#include <sys/mman.h>

#include <cmath>

#include "common/net/key.h"
#include "common/outing/event.h"
#include "common/outing/manifest.h"
#include "common/outing/outing_files.h"
#include "common/outing/seal.h"
#include "common/outing/segment_index.h"
#include "common/sensors/candump.h"
#include "common/sensors/gps_splitter.h"
#include "common/sensors/little_endian.h"
#include "common/sensors/log_reader.h"
#include "common/telemetry/channels/dashboard.h"
#include "common/telemetry/signals/dbc.h"
#include "common/video/bitstream.h"
#include "common/video/h264_qp.h"
#include "common/video/y4m.h"
#include "pit/outings/layouts/kept_layout.h"
#include "pit/share/rtc/network_order.h"
#include "pit/share/rtc/rtp.h"
#include "pit/share/rtc/sdp.h"
#include "pit/share/rtc/stun.h"
#include "proto/camera_controls.h"
#include "proto/command.h"
#include "proto/copy.h"
#include "proto/sensor_receiver.h"
#include "proto/session.h"
#include "proto/settings.h"
#include "proto/status.h"

namespace pitlink::fuzz {
namespace {

void demand(bool holds, int line = __builtin_LINE()) {
  if (!holds) throw std::logic_error(fmt::format("the check in line {} fails", line));
}

template <typename Parse>
void may_refuse(Parse parse) {
  try {
    parse();
  } catch (const std::runtime_error& refusal) {
    demand(*refusal.what() != '\0');
  }
}

File file_holding(ByteView bytes) {
  static const Descriptor kMemory(memfd_create("input", 0));
  File file(fmt::format("/proc/self/fd/{}", kMemory.get()), O_RDWR | O_TRUNC);
  file.write(bytes);
  return file;
}

/// The input as it is, and then as a script of packets, since chance finds no checksums.
void packets(ByteView input) {
  (void)GreetingReader().feed(input);
  Time now(1s);
  Session session;
  std::vector<SessionEvent> events;
  session.connect({.session = 1}, now);
  (void)session.receive(input, now, events);

  Bytes in;
  Bytes out;
  Fault fault = Fault::kGarbled;
  for (FieldReader script(input.first(std::min<std::size_t>(input.size(), 1024))); script.ok();
       in.clear(), out.clear(), events.clear()) {
    const auto step = script.get<std::uint8_t>();
    if (fault != Fault::kNone) {
      if (fault == Fault::kOutOfStep) session = Session();
      session.connect({.session = 1}, now);
      append_greeting(in, {.session = 2U + (step & 1)});
    }
    const auto number = script.get<PacketNumber>();
    const Id id{script.get<std::uint16_t>()};
    append_packet(in, {number, id, script.bytes(script.get<std::uint8_t>())});
    fault = session.receive(in, now += (step >> 4) * (step >> 4) * 5ms, events);
    constexpr std::array kSent{Id::kStatus, Id::kVoice, Id::kVideo, Id::kCopyReply};
    session.send(kSent.at(step >> 1 & 3), Bytes(step + std::size_t{8}), now);
    session.transmit(out, now);
    PacketReader reader;
    reader.feed(out);
    while (reader.next()) {
    }
    const auto capacity = session.state(now).capacity.kbit;
    demand(!reader.failed() && capacity > 0 && std::isfinite(capacity));
  }
}

void readings(ByteView input) {
  ReadingUnpacker unpacker(input);
  while (const auto* reading = unpacker.next()) {
    if (reading->is_gps()) continue;
    std::string line;
    append_candump(line, *reading);
    demand(line.find('\n') == line.size() - 1);
  }
  SensorReceiver receiver;
  for (FieldReader chunks(input); chunks.ok();) {
    (void)receiver.add(chunks.bytes(chunks.get<std::uint8_t>()));
    while (receiver.next()) receiver.pop();
  }
}

void messages(ByteView input) {
  const auto text = as_text(input);
  if (const auto request = parse_settings(text); request.objection.empty())
    demand(parse_settings(to_message(request.settings)).settings == request.settings);
  (void)to_message(parse_applied(text));
  (void)to_message(parse_status(text));
  (void)to_message(parse_warnings(text));
  (void)to_message(parse_camera_controls(text));
  (void)parse_greeting(input);
  if (const auto command = parse_command(text))
    demand(parse_command(to_message(*command))->action == command->action);
  if (const auto outing = parse_outing_notice(text))
    demand(parse_outing_notice(to_message(*outing)) == outing);
  if (const auto request = parse_copy_request(text))
    demand(request->offset >= 0 && request->size >= 0);
  (void)CopyReply::read(input);
  (void)CodedVoice::read(input);
  if (const auto picture = CodedPicture::read(input)) {
    demand(stream_headers(picture->codec, picture->data).size() <= picture->data.size());
    (void)holds_h264_picture(picture->data);
    (void)h264_qp(picture->data, picture->data);
  }
  readings(input);
}

void dbc(ByteView input) {
  const auto parsed = parse_dbc(as_text(input));
  for (const auto& message : parsed.messages) {
    for (const auto& signal : message.channels) {
      for (const std::size_t size : {1, 8, 64}) {
        if (const auto value = message.decode(signal, input.last(std::min(size, input.size()))))
          demand(!signal.text_of(static_cast<double>(*value)).empty());
      }
    }
  }
}

void read_log(ByteView input, LogReader::Source source) {
  const auto file = file_holding(input);
  Telemetry telemetry;
  telemetry.configure({.layout = {.line = StartLine::parse("48.5,9.2503,48.5,9.2507"),
                                  .tiles = {{"GPS.Speed", true}}}});
  Duration at{};
  may_refuse([&] {
    LogReader reader(file.path(), source);
    while (const auto* reading = reader.next()) {
      demand(reading->at >= std::exchange(at, reading->at));
      demand(reading->is_gps() || reading->frame.size <= (reading->frame.fd ? 64 : 8));
      telemetry.add(*reading, Arrival::kInOrder);
    }
    (void)reader.started();
    (void)reader.account().remarks();
  });
  const auto& laps = telemetry.course().laps();
  (void)make_dashboard(telemetry, at, laps.empty() ? std::nullopt : std::optional(laps[0]));
}

void nmea(ByteView input) {
  if (const auto position = parse_nmea(as_text(input)).position)
    demand(std::abs(position->latitude) <= 90 && std::abs(position->longitude) <= 180);
  // A line that lacks its "$" is given its checksum.
  std::string log;
  for (auto rest = as_text(input); !rest.empty();) {
    const auto line = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
    log +=
        (line.starts_with('G') || line.starts_with('P') ? make_sentence(line) : std::string(line)) +
        "\n";
  }
  read_log(as_bytes(log), LogReader::Source::kBareLog);
  read_log(as_bytes(log), LogReader::Source::kOuting);
}

void candump(ByteView input) {
  if (Reading reading; parse_candump(as_text(input), reading)) {
    std::string line;
    append_candump(line, reading);
    line.pop_back();
    Reading again;
    demand(parse_candump(line, again) && again.at == reading.at &&
           again.frame.full_id() == reading.frame.full_id() &&
           std::ranges::equal(again.frame.bytes(), reading.frame.bytes()));
  }
  read_log(input, LogReader::Source::kBareLog);
}

/// The heading keeps the input with its reader, whatever chance does to it.
void log_after(std::string_view heading, ByteView input) {
  read_log(as_bytes(std::string(heading) + std::string(as_text(input))),
           LogReader::Source::kBareLog);
}

void asc(ByteView input) { log_after("base hex\n", input); }
void trc(ByteView input) { log_after(";$FILEVERSION=2.1\n", input); }
void savvycan(ByteView input) { log_after("Time Stamp,ID,Extended,Dir,Bus,LEN,D1\n", input); }

/// As a whole file, and as the events of one container, since chance does not deflate.
void blf(ByteView input) {
  read_log(input, LogReader::Source::kBareLog);
  std::string heading = "LOGG";
  for (const std::size_t number : std::initializer_list<std::size_t>{
           8, 0x4A42'4F4C, 0x1'0010, 32 + input.size(), 10, 0, 0, 0, 0})
    append_little(heading, static_cast<std::uint32_t>(number));
  log_after(heading, input);
}

/// As it is, and then as a script of messages, each an ID, a size and a payload.
void ubx(ByteView input) {
  read_log(input, LogReader::Source::kBareLog);
  std::string log;
  for (FieldReader script(input); script.ok();) {
    std::string message{1, static_cast<char>(script.get<std::uint8_t>())};
    const auto payload = as_text(script.bytes(script.get<std::uint8_t>()));
    append_little(message, static_cast<std::uint16_t>(payload.size()));
    message += payload;
    int sum = 0;
    int sum_of_sums = 0;
    for (const auto byte : as_bytes(message)) {
      sum += byte;
      sum_of_sums += sum;
    }
    log += "\xB5\x62" + message + static_cast<char>(sum) + static_cast<char>(sum_of_sums);
  }
  GpsSplitter splitter;
  for (const char byte : log) splitter.add(byte);
  while (const auto sentence = splitter.take()) demand(sentence->size() <= kMaxSentence);
  demand(splitter.skipped() == 0);
  read_log(as_bytes(log), LogReader::Source::kBareLog);
}

/// With the other small texts that users keep.
void manifest(ByteView input) {
  const auto text = as_text(input);
  if (const auto parsed = parse_manifest(text)) {
    demand(parse_manifest(to_text(*parsed))->id == parsed->id);
    (void)parse_started(parsed->started);
  }
  for (const auto& event : parse_events(text))
    demand(parse_events(to_line(event)) == std::vector{event});
  if (const auto file = OutingFile::parse(text)) demand(file->name() == text);
  may_refuse([&] {
    const auto key = parse_pairing_code(text);
    demand(parse_pairing_code(pairing_code(key)) == key);
  });
  may_refuse([&] { (void)read_layout(file_holding(input).path()); });
}

void expression(ByteView input) {
  const auto program = std::make_shared<MathProgram>(
      MathPlan{{{.name = "A", .expression = "GPS.Speed * 2"},
                {.name = "B", .expression = std::string(as_text(input))}}},
      Catalogue().all());
  ComputedChannels computed(program);
  for (auto at = 0ms; at < 1s; at += 100ms) {
    computed.take(at, gps_signal(GpsChannel::kSpeed), to_seconds(at));
    computed.finish_frame([](const auto& result) { demand(std::isfinite(result.value)); });
  }
}

void y4m(ByteView input) {
  may_refuse([&] {
    const auto header = parse_y4m_header(as_text(input));
    auto line = y4m_header(header.size, header.size, header.fps);
    line.pop_back();
    demand(parse_y4m_header(line).size == header.size);
  });
}

void segment(ByteView input) {
  const auto as_it_lies = file_holding(input);
  if (const auto head = read_segment_head(as_it_lies)) {
    auto at = head->end;
    while (const auto cluster = read_cluster(as_it_lies, *head, at, Blocks::kAll)) {
      demand(cluster->end > at && cluster->end <= std::ssize(input));
      at = cluster->end;
    }
  }
  for (const auto trust : {Trust::kAfterCut, Trust::kJustWritten}) {
    auto file = file_holding(input);
    may_refuse([&] {
      (void)is_cut_short(file);
      if (!is_sealed(file) && seal_segment(file, trust)) demand(is_sealed(file));
    });
  }
}

void stun(ByteView input) {
  const auto check = pit::StunCheck::read(input);
  if (!check) return;
  demand(check->signed_part.size() + check->signature.size() < input.size());
  (void)check->is_signed_with("password");
  for (const std::size_t address_bytes : {4, 16}) {
    const auto answer = check->answer(input.first(address_bytes), 7480, "password");
    constexpr std::size_t kHeaderBytes = 20;
    demand(pit::number_at(answer, 2, 2) == answer.size() - kHeaderBytes);
    demand(std::ranges::equal(ByteView(answer).subspan(4, 16), input.subspan(4, 16)));
  }
}

void sdp(ByteView input) {
  may_refuse([&] {
    const auto offer = pit::RtcOffer::parse(std::string(as_text(input)));
    for (const int type : {offer.video_type, offer.voice_type}) demand(type > 0 && type < 128);
    demand(offer.playout_delay_id.value_or(1) >= 1 && offer.playout_delay_id <= 14);
    // What the answer repeats of the offer must not start a line of its own.
    const auto answer = pit::RtcAnswer{.fingerprint = "00"}.to_sdp(offer);
    for (const auto& repeated : {offer.video_id, offer.voice_id, offer.h264_profile})
      demand(repeated.find_first_of("\r\n") == std::string::npos);
    demand(answer.ends_with("\r\n"));
  });
}

/// As it comes from a pit, or lies in an outing of somebody else's.
void layout(ByteView input) {
  const auto ids = dbc_files_in(as_text(input));
  if (!ids) return;
  StoredLayout stored(std::string(as_text(input)), {});
  for (const auto id : *ids)
    stored.dbc_files[id] = std::make_shared<const std::string>("BO_ 1 A: 1 E");
  may_refuse([&] {
    const auto kept = pit::KeptLayout::of(stored, "/outing/layout.json");
    for (const auto& choice : kept.layout.dbc_files) demand(choice.file.parent_path() == "/outing");
  });
}

void rtcp(ByteView input) {
  // Each four bytes name one packet, and up to sixteen after it.
  demand(pit::Feedback::read(input).missing.size() <= input.size() / 4 * 17);
}

}  // namespace

std::span<const Target> targets() {
  static constexpr auto kTargets = std::to_array<Target>({{"packets", packets},
                                                          {"messages", messages},
                                                          {"dbc", dbc},
                                                          {"nmea", nmea},
                                                          {"candump", candump},
                                                          {"asc", asc},
                                                          {"blf", blf},
                                                          {"trc", trc},
                                                          {"savvycan", savvycan},
                                                          {"ubx", ubx},
                                                          {"manifest", manifest},
                                                          {"layout", layout},
                                                          {"expression", expression},
                                                          {"y4m", y4m},
                                                          {"segment", segment},
                                                          {"stun", stun},
                                                          {"sdp", sdp},
                                                          {"rtcp", rtcp}});
  return kTargets;
}

}  // namespace pitlink::fuzz
