#include "common/telemetry/signals/dbc.h"

#include <unordered_map>

#include "common/sensors/words.h"
#include "common/sys/error.h"
#include "common/sys/text.h"
#include "common/telemetry/signals/dbc_scanner.h"
#include "common/telemetry/signals/dbc_signal.h"
#include "proto/plain_text.h"

namespace pitlink {
namespace {

// Vector's tools keep signals that belong to no message under this ID.
constexpr std::uint32_t kPlaceholderId = 0xC000'0000;
constexpr std::size_t kMostProblems = 100;
constexpr std::size_t kMostSignals = 4096;

class DbcParser {
 public:
  explicit DbcParser(std::string_view text) : in_(text) {}

  Dbc parse() {
    for (auto keyword = in_.next_statement(); !keyword.empty(); keyword = in_.next_statement()) {
      try {
        read_statement(keyword);
      } catch (const std::runtime_error& error) {
        report(in_.line(), error.what());
      }
    }
    for (auto& draft : drafts_) finish(draft);
    if (problems_ > kMostProblems)
      dbc_.problems.push_back(
          fmt::format("{}: and {} more problems", in_.line(), problems_ - kMostProblems));
    return std::move(dbc_);
  }

 private:
  struct Draft {
    CanMessage message;
    std::optional<std::int64_t> bytes;
    std::optional<std::size_t> first_selector;
    std::map<std::size_t, std::string> long_names;
    std::vector<int> lines;  ///< Of its signals.
    /// The pages of a multiplexed message may each have a signal of one name.
    std::map<std::string, std::vector<std::size_t>, std::less<>> places;
    std::optional<bool> j1939;
  };

  void report(int line, std::string_view problem) {
    if (++problems_ <= kMostProblems) dbc_.problems.push_back(fmt::format("{}: {}", line, problem));
  }

  void read_statement(std::string_view keyword) {
    const auto is = [&](std::string_view known) { return keyword == known && !in_.at_end(); };
    // The list at the top of the file has each keyword alone on a line.
    const bool was_in_list = in_list_;
    const bool ends_list = keyword == "BS_" || keyword == "BU_" || keyword == "BO_";
    in_list_ = keyword == "NS_" || (was_in_list && !ends_list);
    if (was_in_list && in_list_) return;
    if (keyword == "BO_") return read_message();
    if (keyword == "SG_") return read_signal();
    if (is("VAL_")) return read_value_names();
    if (is("SIG_VALTYPE_")) return read_float_type();
    if (is("SG_MUL_VAL_")) return read_selector();
    if (is("BA_")) return read_attribute();
    if (is("BA_DEF_")) return read_attribute_type();
    if (is("BA_DEF_DEF_")) return read_attribute_default();
    if (is("CM_")) return in_.skip_comment();
    // Passed over in silence, it would leave a float to be read as an integer.
    if (same_word(keyword.substr(0, 7), "SIG_VAL") && !in_.at_end())
      fail("\"{}\" is no keyword (a float is marked by SIG_VALTYPE_)", plain_text(keyword, 40));
    if (std::ranges::any_of(std::array{"BA_", "BU_", "EV_", "SIG_", "VAL_", "BO_TX_"},
                            [&](const char* known) { return keyword.starts_with(known); }))
      return;
    // Other lines are of no use to us, unless they were meant as a message or a signal.
    const auto rest = in_.rest_of_line();
    const auto has = [&](const char* marks) {
      return rest.find_first_of(marks) != std::string_view::npos;
    };
    const bool like_signal = has("@") && has("|");
    const auto colon = rest.find(':');
    const bool like_message =
        !like_signal && colon != std::string_view::npos &&
        rest.find_first_of("0123456789", colon) == rest.find_first_not_of(" \t", colon + 1) &&
        rest.size() > colon + 1 &&
        (keyword.starts_with('B') || rest.find("BO_") != std::string_view::npos);
    if (like_message) current_.reset();
    if (keyword != "/" && keyword != "BS_" &&
        (like_signal || like_message || (current_ && !keyword.ends_with('_'))))
      fail("\"{}\" is no keyword", plain_text(keyword, 40));
  }

  std::uint32_t read_id() {
    const auto id = in_.whole();
    if (id < 0 || id > UINT32_MAX) fail("{} is no message ID", id);
    // Some tools leave out the bit that marks an extended ID.
    return static_cast<std::uint32_t>(id > 0x7FF ? id | 1LL << 31 : id);
  }

  void read_message() {
    // The signals of a broken message must not join the one before.
    current_.reset();
    CanMessage message{read_id(), std::string(in_.loose_name())};
    in_.expect(':');
    if (message.full_id == kPlaceholderId || message.name == "VECTOR__INDEPENDENT_SIG_MSG") return;
    if (!places_.try_emplace(message.full_id, drafts_.size()).second)
      fail("{} has the ID of {}", message.name, drafts_[places_[message.full_id]].message.name);
    current_ = drafts_.size();
    drafts_.push_back(
        {std::move(message), in_.at_digit() ? std::optional(in_.whole()) : std::nullopt});
  }

  void read_signal() {
    auto [signal, is_selector] = read_signal_line(in_);
    if (!current_) return;
    auto& draft = drafts_[*current_];
    auto& signals = draft.message.channels;
    if (signals.size() == kMostSignals) fail("a message has at most {} signals", kMostSignals);
    signal.is_multiplexer = is_selector;
    if (is_selector && !draft.first_selector) draft.first_selector = signals.size();
    draft.places[signal.name].push_back(signals.size());
    draft.lines.push_back(in_.line());
    signals.push_back(std::move(signal));
  }

  Draft* find_draft(std::uint32_t id) {
    const auto place = places_.find(id);
    return place == places_.end() ? nullptr : &drafts_[place->second];
  }
  /// Of the signals that have the name which comes next.
  std::span<const std::size_t> find_places(Draft* draft) {
    const auto name = in_.loose_name();
    if (draft == nullptr) return {};
    const auto found = draft->places.find(name);
    if (found == draft->places.end()) return {};
    return found->second;
  }

  void read_value_names() {
    // Each gets a copy, and a file must not fill the memory that way.
    constexpr std::size_t kMostNamesakes = 16;
    // Those of environment variables have a name in place of the ID.
    if (!in_.at_digit()) return;
    auto* draft = find_draft(read_id());
    auto places = find_places(draft);
    places = places.first(std::min(places.size(), kMostNamesakes));
    while (!places.empty() && !in_.at_end()) {
      const auto value = in_.whole();
      const auto name = in_.quoted();
      // An empty name would hide the value.
      if (name.empty()) continue;
      for (const auto place : places) draft->message.channels[place].value_names[value] = name;
    }
  }

  void read_float_type() {
    const auto id = read_id();
    auto* draft = find_draft(id);
    const auto places = find_places(draft);
    (void)in_.take(':');
    if (in_.whole() == 0 || id == kPlaceholderId) return;
    if (places.empty())
      fail(
          "SIG_VALTYPE_ names no signal that is defined above it, so a float may be read as an "
          "integer");
    bool fits = false;
    for (const auto place : places) {
      auto& signal = draft->message.channels[place];
      if (signal.bits != 32 && signal.bits != 64) continue;
      signal.type = Signal::Type::kFloat;
      fits = true;
    }
    if (!fits) fail("a float has 32 or 64 bits");
  }

  void read_selector() {
    const auto id = read_id();
    auto* draft = find_draft(id);
    const auto places = find_places(draft);
    const auto selectors = find_places(draft);
    if (id == kPlaceholderId) return;
    if (places.empty() || selectors.empty())
      fail("SG_MUL_VAL_ names no signal that is defined above it");
    auto& signals = draft->message.channels;
    // Namesakes have their lines in their own order.
    const auto open =
        std::ranges::find_if(places, [&](auto place) { return !signals[place].selector; });
    auto& signal = signals[open == places.end() ? places.back() : *open];
    decltype(signal.selected_by) ranges;
    do {
      const auto first = in_.whole();
      in_.expect('-');
      ranges.emplace_back(first, in_.whole());
    } while (in_.take(','));
    signal.selector = selectors[0];
    signals[selectors[0]].is_multiplexer = true;
    signal.selected_by = std::move(ranges);
  }

  void read_attribute_type() {
    if (in_.at_quote() || in_.name() != "BO_" || !in_.at_quote() ||
        in_.quoted() != "VFrameFormat" || in_.name() != "ENUM")
      return;
    frame_formats_.clear();
    do {
      frame_formats_.push_back(in_.quoted());
    } while (in_.take(','));
  }

  /// By its name or its number.
  bool read_frame_format_is_j1939() {
    if (in_.at_quote()) return in_.quoted().starts_with("J1939");
    const auto index = static_cast<std::uint64_t>(in_.whole());
    return index < frame_formats_.size() && frame_formats_[index].starts_with("J1939");
  }

  void read_attribute_default() {
    const auto attribute = in_.at_quote() ? in_.quoted() : "";
    if (attribute == "VFrameFormat") j1939_frames_by_default_ = read_frame_format_is_j1939();
    if (attribute == "ProtocolType")
      j1939_protocol_by_default_ = in_.at_quote() && in_.quoted() == "J1939";
  }

  void read_attribute() {
    const auto attribute = in_.quoted();
    if (attribute == "ProtocolType") j1939_protocol_ = in_.quoted() == "J1939";
    const bool is_format = attribute == "VFrameFormat";
    // Names of over 32 letters are cut short where they are defined, and given whole here.
    const bool is_name =
        attribute == "SystemMessageLongSymbol" || attribute == "SystemSignalLongSymbol";
    if (!is_format && !is_name) return;
    const bool of_signal = in_.name() == "SG_";
    auto* draft = find_draft(read_id());
    if (draft == nullptr) return;
    if (is_format) {
      draft->j1939 = read_frame_format_is_j1939();
    } else if (!of_signal) {
      draft->message.name = in_.quoted();
    } else if (const auto places = find_places(draft); !places.empty()) {
      draft->long_names[places[0]] = in_.quoted();
    }
  }

  void finish(Draft& draft) {
    auto& message = draft.message;
    message.j1939 = j1939_protocol_.value_or(j1939_protocol_by_default_) ||
                    draft.j1939.value_or(j1939_frames_by_default_);
    for (auto& [place, name] : draft.long_names) message.channels[place].name = std::move(name);
    for (auto& signal : message.channels) {
      signal.name = message.name + "." + signal.name;
      if (signal.selected_by.empty() || signal.selector) continue;
      // One whose multiplexer is missing selects itself, and so is never taken for valid.
      signal.selector = draft.first_selector.value_or(&signal - message.channels.data());
    }
    for (std::size_t place = 0; place < message.channels.size(); ++place) {
      const auto hindrance = why_never_decoded(message, message.channels[place], draft.bytes);
      if (!hindrance.empty()) report(draft.lines[place], hindrance);
    }
    dbc_.messages.push_back(std::move(message));
  }

  DbcScanner in_;
  Dbc dbc_;
  bool in_list_ = false;
  std::vector<Draft> drafts_;
  std::unordered_map<std::uint32_t, std::size_t> places_;
  std::optional<std::size_t> current_;
  std::size_t problems_ = 0;
  std::optional<bool> j1939_protocol_;
  bool j1939_protocol_by_default_ = false;
  bool j1939_frames_by_default_ = false;
  // As Vector's tools number them, for a file that does not say.
  std::vector<std::string> frame_formats_{"StandardCAN", "ExtendedCAN", "reserved", "J1939PG"};
};

}  // namespace

Dbc parse_dbc(std::string_view bytes) {
  TextDecoder decoder(bytes);
  const auto text = decoder.decode(bytes, true);
  const auto lines = with_plain_line_ends(text);
  auto dbc = DbcParser(lines).parse();
  if (text != bytes) dbc.encoding = decoder.encoding();
  return dbc;
}

std::shared_ptr<const DbcFile> load_dbc(std::string bytes, const std::string& title) {
  auto dbc = parse_dbc(bytes);
  for (auto& problem : dbc.problems) problem.insert(0, title + ":");
  if (dbc.messages.empty())
    fail("{} is no DBC file: it defines no message{}", title,
         dbc.problems.empty() ? "" : " (" + dbc.problems[0] + ")");
  return std::make_shared<DbcFile>(DbcFile{std::move(bytes), std::move(dbc)});
}

}  // namespace pitlink
