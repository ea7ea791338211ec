#include "pit/data/dbc.h"

#include <unordered_map>

#include "common/sys/error.h"
#include "common/sys/text.h"
#include "pit/data/dbc_scanner.h"
#include "proto/plain_text.h"

namespace pitlink::pit {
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
        if (dbc_.problems.size() < kMostProblems)
          dbc_.problems.push_back(fmt::format("{}: {}", in_.line(), error.what()));
      }
    }
    for (auto& draft : drafts_) finish(draft);
    return std::move(dbc_);
  }

 private:
  struct Draft {
    CanMessage message;
    std::optional<std::size_t> first_selector;
    std::map<std::size_t, std::string> long_names;
  };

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
    if (is("CM_")) return in_.skip_comment();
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
    CanMessage message{read_id(), std::string(in_.name())};
    in_.expect(':');
    if (message.full_id == kPlaceholderId || message.name == "VECTOR__INDEPENDENT_SIG_MSG") return;
    if (!places_.try_emplace(message.full_id, drafts_.size()).second)
      fail("{} has the ID of {}", message.name, drafts_[places_[message.full_id]].message.name);
    current_ = drafts_.size();
    drafts_.push_back({std::move(message)});
  }

  void read_signal() {
    Signal signal{std::string(in_.name())};
    const auto role = in_.take(':') ? "" : std::string(in_.name());
    if (!role.empty()) in_.expect(':');
    if (role.starts_with('m')) {
      const auto value =
          static_cast<std::uint64_t>(DbcScanner(std::string_view(role).substr(1)).whole());
      signal.selected_by = {{value, value}};
    }
    const auto start = in_.whole();
    in_.expect('|');
    const auto bits = in_.whole();
    if (start < 0 || start > 16'000 || bits < 1 || bits > 64)
      fail("a signal has 1 to 64 bits, within its message");
    signal.start_bit = static_cast<int>(start);
    signal.bits = static_cast<int>(bits);
    in_.expect('@');
    signal.motorola = in_.take('0');
    if (!signal.motorola) in_.expect('1');
    if (in_.take('-')) {
      signal.type = Signal::Type::kSigned;
    } else {
      in_.expect('+');
    }
    in_.expect('(');
    signal.factor = in_.number();
    in_.expect(',');
    signal.offset = in_.number();
    in_.expect(')');
    in_.expect('[');
    in_.skip_past(']');
    signal.unit = in_.quoted();
    if (!current_) return;
    auto& draft = drafts_[*current_];
    if (draft.message.channels.size() == kMostSignals)
      fail("a message has at most {} signals", kMostSignals);
    if (role == "M" && !draft.first_selector) draft.first_selector = draft.message.channels.size();
    draft.message.channels.push_back(std::move(signal));
  }

  /// Null for what was never defined, which has been reported where it was broken.
  Draft* find_draft() {
    const auto place = places_.find(read_id());
    return place == places_.end() ? nullptr : &drafts_[place->second];
  }
  Signal* find_signal(Draft* draft) {
    const auto name = in_.name();
    if (draft == nullptr) return nullptr;
    const auto found = std::ranges::find(draft->message.channels, name, &Signal::name);
    return found == draft->message.channels.end() ? nullptr : &*found;
  }

  void read_value_names() {
    // Those of environment variables have a name in place of the ID.
    if (!in_.at_digit()) return;
    auto* signal = find_signal(find_draft());
    while (signal != nullptr && !in_.at_end()) {
      const auto value = in_.whole();
      // An empty name would hide the value.
      if (auto name = in_.quoted(); !name.empty()) signal->value_names[value] = std::move(name);
    }
  }

  void read_float_type() {
    auto* signal = find_signal(find_draft());
    (void)in_.take(':');
    const auto type = in_.whole();
    if (signal == nullptr || type == 0) return;
    if (signal->bits != 32 && signal->bits != 64) fail("a float has 32 or 64 bits");
    signal->type = Signal::Type::kFloat;
  }

  void read_selector() {
    auto* draft = find_draft();
    auto* signal = find_signal(draft);
    const auto* selector = find_signal(draft);
    if (signal == nullptr || selector == nullptr) return;
    decltype(signal->selected_by) ranges;
    do {
      const auto first = in_.whole();
      in_.expect('-');
      ranges.emplace_back(first, in_.whole());
    } while (in_.take(','));
    signal->selector = static_cast<std::size_t>(selector - draft->message.channels.data());
    signal->selected_by = std::move(ranges);
  }

  /// Names of over 32 letters are cut short where they are defined, and given whole here.
  void read_attribute() {
    const auto attribute = in_.quoted();
    if (attribute == "ProtocolType") dbc_.j1939 = in_.quoted() == "J1939";
    if (attribute != "SystemMessageLongSymbol" && attribute != "SystemSignalLongSymbol") return;
    const bool of_signal = in_.name() == "SG_";
    auto* draft = find_draft();
    const auto* signal = of_signal ? find_signal(draft) : nullptr;
    if (draft != nullptr && !of_signal) draft->message.name = in_.quoted();
    if (signal != nullptr)
      draft->long_names[static_cast<std::size_t>(signal - draft->message.channels.data())] =
          in_.quoted();
  }

  void finish(Draft& draft) {
    auto& message = draft.message;
    for (auto& [place, name] : draft.long_names) message.channels[place].name = std::move(name);
    for (auto& signal : message.channels) {
      signal.name = message.name + "." + signal.name;
      if (signal.selected_by.empty() || signal.selector) continue;
      // One whose multiplexer is missing selects itself, and so is never taken for valid.
      signal.selector = draft.first_selector.value_or(&signal - message.channels.data());
    }
    dbc_.messages.push_back(std::move(message));
  }

  DbcScanner in_;
  Dbc dbc_;
  bool in_list_ = false;
  std::vector<Draft> drafts_;
  std::unordered_map<std::uint32_t, std::size_t> places_;
  std::optional<std::size_t> current_;
};

}  // namespace

Dbc parse_dbc(std::string_view text) {
  return DbcParser(with_plain_line_ends(utf8_or_cp1252(std::string(text)))).parse();
}

Dbc read_dbc(const fs::path& path) {
  auto dbc = parse_dbc(read_text(path, kMaxDbcBytes));
  for (auto& problem : dbc.problems) problem.insert(0, path.string() + ":");
  if (dbc.messages.empty())
    fail("{} is no DBC file: it defines no message{}", path.string(),
         dbc.problems.empty() ? "" : " (" + dbc.problems[0] + ")");
  return dbc;
}

}  // namespace pitlink::pit
