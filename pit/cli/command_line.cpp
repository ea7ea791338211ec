#include <fcntl.h>

#include <CLI/CLI.hpp>

#include "common/sys/error.h"
#include "common/sys/parse.h"
#include "common/sys/parse_arguments.h"
#include "common/words/clock_text.h"
#include "pit/cli/feed_options.h"
#include "pit/cli/settings_options.h"
#include "pit/outings/formats/export_formats.h"
#include "pit/share/streams/publisher.h"

namespace pitlink::pit {
namespace {

constexpr std::uint16_t kRtspPort = 8554;

std::string checked_path(Text text) {
  if (text.empty()) fail("must be a path");
  return text;
}

void add_link_options(CLI::App& app, Options& options) {
  add(app, "host", "HOST[:PORT]",
      "The car (default: the last one, or this machine when there is no window)",
      [&](Text text) { options.car = parse_address(text); });
  add(app, "--also", "HOST[:PORT]", "Another way to the same car, used freely; may be repeated",
      [&](Text text) { options.line.also.push_back(parse_address(text)); })
      ->take_all()
      ->needs("host");
  add(app, "--fallback", "HOST[:PORT]", "A metered way, used only when the others will not do",
      [&](Text text) { options.line.fallbacks.push_back(parse_address(text)); })
      ->take_all()
      ->needs("host");
  add(app, "--fallback-bitrate", "KBIT", "The most that pictures may take there (default: 1500)",
      [&](Text text) {
        options.line.fallback_kbit = parse_whole(text, kMinBitrateKbit, kMaxBitrateKbit);
      });
  app.add_flag("--fallback-copy", options.copy_on_fallback, "Copy recordings over it too");
  auto* key =
      add(app, "--key", "FILE",
          "The car's key file (default: the one that pairing saved, or ~/.config/pitlink/key)",
          [&](Text text) { (void)read_key(options.key_file = checked_path(text)); });
  app.add_flag("--insecure", options.insecure,
               "No key and no encryption; the car needs --insecure too")
      ->excludes(key);
  add(app, "--name", "TEXT", "What a second pit is told about this one (default: the host name)",
      [&](Text text) { options.line.name = parse_name(text); });
  app.add_flag("--take-over", options.line.take_over, "Take control from a pit that has it");
  add(app, "--congestion", "NAME", "TCP's congestion control: auto, bbr, cubic or reno",
      [&](Text text) {
        (void)parse_choice(text, {"auto", "bbr", "cubic", "reno"});
        options.line.congestion = text;
      });
  add(app, "--record", "DIR|none", "Where outings go (default: ~/.local/share/pitlink/pit)",
      [&](Text text) { options.record = text == "none" ? "" : checked_path(text); });
  add(app, "--seconds", "N", "Exit after this long, with 0 only if the car was reached",
      [&](Text text) { options.run_for = from_seconds(parse_number(text, 0.1, 1e7)); });
  add(app, "--stats", "FILE", "Write a line of JSON each second; - for standard output",
      [&](Text text) { options.stats = checked_path(text); });
}

void add_web_option(CLI::App& app, Options& options, const char* help) {
  add(app, "--web", "HOST:PORT", help,
      [&](Text text) { options.web = parse_address(text, kPagePort); });
}

void add_audience_options(CLI::App& app, Options& options) {
  add_web_option(app, options, "Serve the page for browsers; :7480 for every address");
  add(app, "--video-out", "FILE|-", "Write each picture as YUV4MPEG2, at --size",
      [&](Text text) { options.audience.video_out = checked_path(text); });
  auto* rtsp = add(app, "--rtsp", "HOST:PORT",
                   "Serve the picture and the driver's voice at rtsp://HOST:PORT/live",
                   [&](Text text) { options.audience.rtsp = parse_address(text, kRtspPort); });
  add(app, "--rtsp-password", "TEXT",
      "For the user \"team\" (default: $PITLINK_RTSP_PASSWORD, or none)",
      [&](Text text) {
        if (text.empty()) fail("must not be empty");
        options.audience.rtsp_password = text;
      })
      ->needs(rtsp);
  auto* publish =
      add(app, "--publish", "URL", "Push H.264 and AAC to an rtmp://, rtmps:// or srt:// relay",
          [&](Text text) { check_publish_url(options.audience.publish = text); });
  add(app, "--publish-ca", "FILE",
      "Trust this PEM certificate for rtmps://, in place of the system's",
      [&](Text text) {
        if (read_text(text, 4 << 20).find("-----BEGIN CERTIFICATE-----") == std::string::npos)
          fail("{} holds no certificate in PEM form", text);
        options.audience.publish_ca = text;
      })
      ->needs(publish);
}

void add_speaker_option(CLI::App& app, Options& options) {
  add(app, "--speaker", "SINK", "auto, none, an ALSA device or a .wav file",
      [&](Text text) { check_speaker_name(options.radio.speaker = text); });
}

void add_live_options(CLI::App& app, Options& options) {
  app.add_flag("--headless")->description("No window; start at once");
  app.add_flag("--start", options.start, "Open the window as if Start were pressed");
  add(app, "--second", "HOST[:PORT]", "Follow this car too, in the window", [&](Text text) {
    options.second_car = parse_address(text);
  })->excludes("--headless");
  app.add_flag("--speak", options.speak, "Hold Speak");
  app.add_flag("--duplex", options.duplex, "Hear the driver while speaking, for headsets");
  add(app, "--mic", "SOURCE", "auto, none, demo, an ALSA device or a sound file",
      [&](Text text) { check_microphone_name(options.radio.microphone = text); });
  add_speaker_option(app, options);
  add(app, "--volume", "PERCENT", "The pit's volume, to 400 (default: 100)",
      [&](Text text) { options.volume_percent = parse_whole(text, 0, kMaxVolumePercent); });
  app.add_flag("--radio-check", options.radio_check,
               "With --headless, send a tone to the car and back once the link is up");
  app.add_flag("--loop", options.radio.loop, "Repeat a microphone that is a file");
  add(app, "--copy", "none|today|all",
      "Which of the car's outings to copy (default: today, and any that no pit holds)",
      [&](Text text) {
        options.copy = static_cast<CopyScope>(parse_choice(text, {"none", "today", "all"}));
      });
}

void add_line_options(CLI::App& app, Options& options) {
  add(app, "--line", "LAT,LON,LAT,LON",
      "The ends of the start line, in degrees (default: the layout's)",
      [&](Text text) { options.data.line = StartLine::parse(text); });
  add(app, "--finish", "LAT,LON,LAT,LON",
      "Time runs from the start line to this one, as in acceleration and autocross",
      [&](Text text) { options.data.finish = StartLine::parse(text); });
  add(app, "--sector", "LAT,LON,LAT,LON", "A line that ends a sector; may be repeated",
      [&](Text text) {
        if (options.data.sectors.size() == kMostSectorLines)
          fail("there may be {}", kMostSectorLines);
        options.data.sectors.push_back(StartLine::parse(text));
      })
      ->take_all();
  add(app, "--layout", "FILE",
      "Saved DBC files, signals and start line (default: the window's; for an outing, its "
      "own)",
      [&](Text text) {
        options.layout_file = checked_path(text);
        if (fs::exists(text)) (void)read_layout(text);
      });
}

void add_data_options(CLI::App& app, Options& options) {
  add(app, "--dbc", "[BUS=]FILE", "What the CAN frames mean; may be repeated", [&](Text text) {
    const auto choice = DbcChoice::parse(text);
    (void)File(choice.file, O_RDONLY);
    options.data.merge({.dbc_files = {choice}});
  })->take_all();
  add(app, "--signal", "NAME", "A channel to show or export, such as GPS.Speed; may be repeated",
      [&](Text text) { options.data.merge({.tiles = {{text}}}); })
      ->take_all();
  add(app, "--math", "NAME=EXPRESSION",
      "A computed channel, such as 'Lowest=min(BMS.Cell*)'; may be repeated",
      [&](Text text) { options.data.merge({.math = {MathDefinition::parse(text)}}); })
      ->take_all();
  add_line_options(app, options);
}

CLI::App* add_job(CLI::App& app, Options& options, Options::Job job, const char* name,
                  const char* help) {
  return app.add_subcommand(name, help)->callback([&options, job] { options.job = job; });
}

void add_file_jobs(CLI::App& app, Options& options) {
  const auto add_input = [&](CLI::App& job) {
    add(job, "input", "INPUT", "An outing's folder or pack, or a CAN or GPS log", [&](Text text) {
      options.input = checked_path(text);
    })->required();
  };
  auto* job = add_job(app, options, Options::Job::kExport, "export",
                      "Write an outing as one file of video or data, or send it to a server");
  add_input(*job);
  add(*job, "output", "OUTPUT", ("The " + export_endings() + " file, or a feed's URL").c_str(),
      [&](Text text) {
        if (const auto kind = FeedTarget::kind_of(text)) return add_feed(options, *kind, text);
        options.output = checked_path(text);
      });
  add(*job, "--camera", "N", "Of an outing with several (default: the first)",
      [&](Text text) { options.camera = parse_whole(text, 1, kMaxCameras); });
  auto* from = add(*job, "--from", "TIME", "Seconds or M:SS since the outing began",
                   [&](Text text) { options.range.from = parse_clock_text(text); });
  auto* to = add(*job, "--to", "TIME", "Where to stop, in the same way",
                 [&](Text text) { options.range.to = parse_clock_text(text); });
  add(*job, "--lap", "N", "Only this lap", [&](Text text) {
    options.lap = parse_whole(text, 1, 99'999);
  })->excludes(from, to);
  add(*job, "--rate", "HZ", "For .csv: a column for each channel, and this many rows a second",
      [&](Text text) { options.rate_hz = parse_number(text, 0.001, 10'000); });
  job->add_flag("--units", options.units, "With --rate: each column's unit in its heading")
      ->needs("--rate");
  add(*job, "--driver", "NAME", "For .ld and .mat (default: the outing's)",
      [&](Text text) { options.driver = parse_name(text); });
  add(*job, "--venue", "NAME", "For .ld and .mat (default: the saved track's name)",
      [&](Text text) { options.venue = parse_name(text); });
  add_feed_options(*job, options);
  job->add_flag("--overlay", options.overlay, "For .mp4: draw speed, lap time, map and signals");
  add_data_options(*job, options);

  auto* laps =
      add_job(app, options, Options::Job::kLaps, "laps",
              "Print each complete lap's number and its time in seconds, then its sectors");
  add_input(*laps);
  add_line_options(*laps, options);
}

void add_outing_jobs(CLI::App& app, Options& options) {
  auto* pack = add_job(app, options, Options::Job::kPack, "pack",
                       "Write outings as one .zip file, which opens wherever their folders do");
  pack->add_option("outings", options.outings, "Outings or folders of them, and then the file")
      ->type_name("OUTING... FILE.zip")
      ->required();

  auto* layout = add_job(app, options, Options::Job::kLayout, "layout",
                         "Say which layout each outing has, or correct its DBC files");
  layout->add_option("outings", options.outings, "Outings, or folders of them")
      ->type_name("OUTING...")
      ->required();
  auto* dbc =
      add(*layout, "--dbc", "[BUS=]FILE", "In place of those that they have; may be repeated",
          [&](Text text) {
            auto& choice = options.corrected_dbc_files.emplace_back(DbcChoice::parse(text));
            choice.content = choice.read();
          })
          ->take_all();
  layout->add_flag("--restore", options.restore, "Give up every change since they were recorded")
      ->excludes(dbc);
}

void add_box_jobs(CLI::App& app, Options& options) {
  auto* web = add_job(app, options, Options::Job::kAddresses, "web", "Print the page's addresses");
  add_web_option(*web, options, "Where the page is served (default: :7480)");
  add(*web, "--replace", "watch|engineer",
      "Give it a new token, and so shut out whoever has the old one",
      [&](Text text) {
        const bool watch = parse_choice(text, {"watch", "engineer"}) == 0;
        (watch ? options.replace_watch_token : options.replace_engineer_token) = true;
      })
      ->take_all();

  auto* job =
      add_job(app, options, Options::Job::kHotspot, "hotspot",
              "Host a Wi-Fi network for car and phones, with the password $PITLINK_WIFI_PASSWORD");
  auto& wifi = options.hotspot;
  add(*job, "--interface", "NAME", "usb, a hardware address or an interface (default: wlan0)",
      [&](Text text) { wifi.interface = parse_wifi_interface(text); });
  add(*job, "--name", "TEXT", "The network's name (default: pitlink)",
      [&](Text text) { wifi.name = parse_wifi_name(text); });
  add(*job, "--channel", "N", "The radio channel (default: 6)",
      [&](Text text) { wifi.channel = parse_wifi_channel(text); });
  add(*job, "--country", "CODE", "Whose radio rules apply, such as DE",
      [&](Text text) { wifi.country = parse_wifi_country(text); });
  add(*job, "--address", "ADDRESS/N", "This machine's address there (default: 10.74.60.2/24)",
      [&](Text text) { wifi.address = parse_wifi_address(text); });
}

void add_jobs(CLI::App& app, Options& options) {
  using enum Options::Job;
  auto* fetch =
      add_job(app, options, kFetch, "fetch",
              "Copy today's outings, and any that no pit holds, and exit when they are whole");
  add_link_options(*fetch, options);
  add(*fetch, "--outing", "N", "This older outing too; may be repeated", [&](Text text) {
    options.fetch.push_back(parse_whole(text, 1, 999'999));
  })->take_all();
  fetch->add_flag_callback(
      "--all", [&] { options.copy = CopyScope::kAll; }, "Every outing on the car");
  fetch->add_flag("--list", options.list_only, "Only list the car's outings");

  add_job(app, options, kCars, "cars", "List the cars that announce themselves");
  auto* review =
      add_job(app, options, kReview, "review", "Play an outing, or choose from a folder of them");
  add(*review, "outing", "OUTING",
      "Its folder or pack, or a CAN or GPS log (default: the pit's recordings)",
      [&](Text text) { options.input = checked_path(text); });
  add_speaker_option(*review, options);
  add_data_options(*review, options);
  add_file_jobs(app, options);
  add_outing_jobs(app, options);
  add_box_jobs(app, options);
}

}  // namespace

std::optional<Options> read_command_line(int argc, const char* const* argv) {
  Options options;
  CLI::App app("Shows, plays and controls a car that runs pitlink-car.", "pitlink-pit");
  app.set_version_flag("--version", "pitlink-pit " PITLINK_VERSION);
  app.set_help_all_flag("--help-all", "Print the help of every command");
  app.get_formatter()->column_width(32);
  add_link_options(app, options);
  add_live_options(app, options);
  add_setting_options(app, options);
  add_audience_options(app, options);
  add_feed_options(app, options);
  add_data_options(app, options);
  add_jobs(app, options);
  app.require_subcommand(0, 1);
  if (!parse_arguments(app, argc, argv)) return std::nullopt;
  if (options.job == Options::Job::kWindow && app.count("--headless") > 0)
    options.job = Options::Job::kHeadless;
  if (options.stats == "-" && options.audience.video_out == "-")
    fail("--stats and --video-out cannot both use standard output");
  auto ways = options.line.also;
  ways.insert(ways.end(), options.line.fallbacks.begin(), options.line.fallbacks.end());
  for (const auto& way : ways) {
    if (way == options.car || std::ranges::count(ways, way) > 1)
      fail("{} is named twice as a way to the car", to_string(way));
  }
  if (options.job == Options::Job::kExport && options.output.empty() && options.feeds.empty())
    fail("export needs an OUTPUT, --mqtt or --influx (--help lists the options)");
  if (options.job == Options::Job::kPack) {
    options.output = options.outings.back();
    options.outings.pop_back();
    if (options.outings.empty() || lower_ending(options.output) != ".zip")
      fail("pack needs one or more outings, and then a name that ends in .zip");
  }
  if (options.range.to <= options.range.from) fail("--to must be later than --from");
  if (options.job == Options::Job::kFetch && options.record.empty())
    fail("--record: fetch needs a folder to copy to");
  return options;
}

}  // namespace pitlink::pit
