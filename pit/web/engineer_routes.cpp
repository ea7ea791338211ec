#include "pit/web/engineer_routes.h"

#include "common/sys/error.h"
#include "pit/control/camera_choice.h"
#include "pit/control/setting_text.h"
#include "pit/live/store/pit_clock.h"
#include "pit/web/state_json.h"
#include "pit/words/wording.h"

namespace pitlink::pit {
namespace {

constexpr Duration kPairingPatience = 6s;
// Speech that a stalled connection has held up for longer than this is no longer now.
constexpr std::size_t kMostSpeechBytes = 2 * samples_in(500ms);

std::vector<float> sound_from_pcm16(std::string_view bytes) {
  std::vector<float> sound(bytes.size() / 2);
  for (std::size_t index = 0; index < sound.size(); ++index) {
    std::int16_t sample = 0;
    std::memcpy(&sample, &bytes[2 * index], sizeof sample);
    sound[index] = static_cast<float>(sample) / 32768;
  }
  return sound;
}

void change_setting(const Setting& setting, const std::string& text, Settings& settings) {
  auto changed = settings;
  try {
    set_from_text(setting, text, changed);
  } catch (const std::runtime_error& error) {
    fail("{}: {}", setting.label != nullptr ? setting.label : setting.key, error.what());
  }
  if (changed.camera != settings.camera)
    return choose_cameras(settings, changed.camera, settings.inset);
  settings = changed;
}

HttpResponse take_browsers_clock(const ApiCall& call) {
  const auto since_1970 = field(call.json(), "now_ms", std::int64_t{0}) * 1ms;
  if (since_1970 <= 0ms || since_1970 > std::chrono::years(190))
    fail("now_ms must be the milliseconds since 1970");
  learn_present_date(std::chrono::sys_time<Duration>(since_1970), OutingDate::Source::kBrowser);
  return json_response();
}

}  // namespace

std::vector<Route> EngineerRoutes::routes() {
  std::vector<Route> routes{
      {"POST", "command", std::bind_front(&EngineerRoutes::obey, this)},
      {"POST", "clock", take_browsers_clock},
      {"GET", "setting-fields",
       [](const ApiCall&) { return json_response({{"fields", setting_fields_json()}}); }},
      {"POST", "settings", std::bind_front(&EngineerRoutes::change_settings, this)},
      {"POST", "speak", std::bind_front(&EngineerRoutes::speak, this), kMostSpeechBytes},
      {"GET", "cars", [this](const ApiCall&) { return list_cars(); }},
      {"POST", "car", std::bind_front(&EngineerRoutes::pair, this)}};
  for (auto& route : routes) route.needs = Role::kEngineer;
  return routes;
}

HttpResponse EngineerRoutes::obey(const ApiCall& call) {
  const auto json = call.json();
  const auto action = text_field(json, "do");
  if (action == "mark") return json_response({{"message", controller_.mark()}});
  const std::map<std::string, std::function<void()>> actions{
      {"start", [&] { controller_.start(); }},
      {"stop", [&] { controller_.stop(); }},
      {"hush", [&] { controller_.hush(); }},
      {"take_over", [&] { controller_.take_over(); }},
      {"exchange_cars", [&] { controller_.exchange_cars(); }},
      {"check_radio", [&] { controller_.check_radio(); }},
      {"short_exposure", [&] { controller_.send({.action = Command::Action::kShortExposure}); }},
      {"reset_controls", [&] { controller_.send({.action = Command::Action::kResetControls}); }},
      {"set_control", [&] {
         controller_.send({.action = Command::Action::kSetControl,
                           .control = field(json, "control", 0),
                           .value = field(json, "value", std::int64_t{0})});
       }}};
  const auto found = actions.find(action);
  if (found == actions.end()) fail("there is no command \"{}\"", action);
  found->second();
  return json_response();
}

HttpResponse EngineerRoutes::change_settings(const ApiCall& call) {
  const auto json = call.json();
  controller_.change_settings([&](Settings& settings) {
    for (const auto& [key, value] : json.items()) {
      const auto* setting = find_setting(key);
      if (setting == nullptr || setting->flag == nullptr)
        fail("there is no setting \"{}\"", plain_text(key, kMaxNameBytes));
      change_setting(*setting, value.is_string() ? value.get<std::string>() : dump(value),
                     settings);
    }
  });
  return json_response();
}

HttpResponse EngineerRoutes::speak(const ApiCall& call) {
  const auto& request = call.request;
  const auto name = plain_text(request.parameter("name"), 40);
  const Talker talker{
      .press = call.required_viewer() + "/" + plain_text(request.parameter("press"), 20),
      .name = name.empty() ? "The engineer at " + request.client : name};
  if (!controller_.speak_from_afar(talker, sound_from_pcm16(request.body))) {
    const auto other = controller_.state().talker;
    throw Refusal(HttpStatus::kConflict,
                  other ? other->name + " is speaking" : "the call has ended: press Speak again");
  }
  if (request.query.contains("last")) controller_.stop_speaking(talker);
  return json_response();
}

HttpResponse EngineerRoutes::list_cars() {
  return discovery_.with([](auto& discovery) {
    if (!discovery) discovery = std::make_unique<Discovery>();
    auto cars = Json::array();
    for (const auto& car : discovery->cars()) {
      cars.push_back({{"title", car_title(car.number, car.name)},
                      {"address", to_string(car.address)},
                      {"paired", known_key(car.fingerprint).has_value()}});
    }
    return json_response({{"cars", cars}, {"problem", discovery->problem()}});
  });
}

HttpResponse EngineerRoutes::pair(const ApiCall& call) {
  const std::unique_lock lock(pairing_, std::try_to_lock);
  if (!lock) throw Refusal(HttpStatus::kConflict, "the pit is trying a car already");
  const auto json = call.json();
  const auto address = parse_address(text_field(json, "address"));
  const auto code = text_field(json, "code");
  const auto cars = discovery_.with([](const auto& discovery) {
    return discovery ? discovery->cars() : std::vector<FoundCar>();
  });
  const auto found = std::ranges::find(cars, address, &FoundCar::address);
  Pairing pairing(controller_.options(), address, code,
                  found != cars.end() ? found->fingerprint : "");
  for (const auto gives_up_at = now() + kPairingPatience; !pairing.finish();
       std::this_thread::sleep_for(30ms)) {
    if (now() > gives_up_at) fail("the car has not answered: {}", pairing.why_waiting());
  }
  controller_.choose_car({.address = address,
                          .paired_anew = pairing.has_new_key(),
                          .code_typed = !code.empty(),
                          .as_second = field(json, "second", false)});
  return json_response();
}

}  // namespace pitlink::pit
