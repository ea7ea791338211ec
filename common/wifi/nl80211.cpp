#include "common/wifi/nl80211.h"

#include <fmt/ranges.h>
#include <linux/nl80211.h>
#include <netlink/genl/ctrl.h>
#include <netlink/genl/genl.h>

#include <functional>

#include "common/sys/handle.h"

namespace pitlink {
namespace {

/// A run of netlink attributes, which lives as long as its message.
class Attributes {
 public:
  explicit Attributes(ByteView bytes) : bytes_(bytes) {}

  /// Empty when there is no such attribute.
  [[nodiscard]] ByteView bytes(int type) const {
    const auto* found = nla_find(reinterpret_cast<const nlattr*>(bytes_.data()),
                                 static_cast<int>(bytes_.size()), type);
    if (found == nullptr) return {};
    return {static_cast<const std::uint8_t*>(nla_data(found)),
            static_cast<std::size_t>(nla_len(found))};
  }

  [[nodiscard]] Attributes nested(int type) const { return Attributes(bytes(type)); }

  template <typename Number>
  [[nodiscard]] std::optional<Number> number(int type) const {
    const auto found = bytes(type);
    if (found.size() != sizeof(Number)) return std::nullopt;
    Number value{};
    std::ranges::copy(found, reinterpret_cast<std::uint8_t*>(&value));
    return value;
  }

  [[nodiscard]] std::string hardware_address(int type) const {
    return fmt::format("{:02x}", fmt::join(bytes(type), ":"));
  }

 private:
  ByteView bytes_;
};

using TakeAnswer = std::function<void(const Attributes&)>;

int hand_over_answer(nl_msg* message, void* take) {
  const auto* header = genlmsg_hdr(nlmsg_hdr(message));
  const Attributes answer({reinterpret_cast<const std::uint8_t*>(genlmsg_attrdata(header, 0)),
                           static_cast<std::size_t>(genlmsg_attrlen(header, 0))});
  (*static_cast<TakeAnswer*>(take))(answer);
  return NL_OK;
}

/// `flags` is NLM_F_DUMP for a list. `add_details` may put more into the question.
void ask_kernel(unsigned interface, nl80211_commands command, int flags, TakeAnswer take,
                const std::function<void(nl_msg*)>& add_details = {}) {
  const Handle<nl_sock, nl_socket_free> socket(nl_socket_alloc());
  const Handle<nl_msg, nlmsg_free> question(nlmsg_alloc());
  if (!socket || !question || genl_connect(socket.get()) < 0) return;
  const int family = genl_ctrl_resolve(socket.get(), NL80211_GENL_NAME);
  if (family < 0) return;
  genlmsg_put(question.get(), NL_AUTO_PORT, NL_AUTO_SEQ, family, 0, flags,
              static_cast<std::uint8_t>(command), 0);
  nla_put_u32(question.get(), NL80211_ATTR_IFINDEX, interface);
  if (add_details) add_details(question.get());
  nl_socket_modify_cb(socket.get(), NL_CB_VALID, NL_CB_CUSTOM, hand_over_answer, &take);
  if (nl_send_auto(socket.get(), question.get()) >= 0) nl_recvmsgs_default(socket.get());
}

/// The name is the first of a beacon's elements, each of which is a type, a length and its bytes.
std::string network_name_in(ByteView elements) {
  if (elements.size() < 2 || elements[0] != 0 || elements.size() < 2U + elements[1]) return {};
  return std::string(as_text(elements.subspan(2, elements[1])));
}

}  // namespace

bool is_power_saving(unsigned interface) {
  bool saving = false;
  ask_kernel(interface, NL80211_CMD_GET_POWER_SAVE, 0, [&](const Attributes& answer) {
    saving = answer.number<std::uint32_t>(NL80211_ATTR_PS_STATE) == NL80211_PS_ENABLED;
  });
  return saving;
}

std::vector<Station> list_stations(unsigned interface) {
  std::vector<Station> stations;
  const auto add = [&](const Attributes& answer) {
    const auto facts = answer.nested(NL80211_ATTR_STA_INFO);
    const auto signal = facts.number<std::int8_t>(NL80211_STA_INFO_SIGNAL);
    stations.push_back(
        {.address = answer.hardware_address(NL80211_ATTR_MAC),
         // Drivers give 0 until they have measured.
         .signal_dbm = signal && *signal < 0 ? std::optional<int>(*signal) : std::nullopt,
         .packets_sent = facts.number<std::uint32_t>(NL80211_STA_INFO_TX_PACKETS).value_or(0)});
  };
  ask_kernel(interface, NL80211_CMD_GET_STATION, NLM_F_DUMP, add);
  if (!stations.empty()) return stations;
  // In an ad hoc cell, the Raspberry Pi's own radio tells one signal, whichever station is named.
  ask_kernel(interface, NL80211_CMD_GET_STATION, 0, add, [](nl_msg* question) {
    constexpr std::array<std::uint8_t, 6> kAnyStation{2, 0, 0, 0, 0, 1};
    nla_put(question, NL80211_ATTR_MAC, kAnyStation.size(), kAnyStation.data());
  });
  return stations;
}

std::vector<Cell> list_cells(unsigned interface) {
  std::vector<Cell> cells;
  ask_kernel(interface, NL80211_CMD_GET_SCAN, NLM_F_DUMP, [&](const Attributes& answer) {
    const auto cell = answer.nested(NL80211_ATTR_BSS);
    const auto number = [&](int type) { return cell.number<std::uint32_t>(type).value_or(0); };
    cells.push_back({.address = cell.hardware_address(NL80211_BSS_BSSID),
                     .name = network_name_in(cell.bytes(NL80211_BSS_INFORMATION_ELEMENTS)),
                     .megahertz = static_cast<int>(number(NL80211_BSS_FREQUENCY)),
                     .joined = !cell.bytes(NL80211_BSS_STATUS).empty(),
                     .heard_ago = std::chrono::milliseconds(number(NL80211_BSS_SEEN_MS_AGO))});
  });
  return cells;
}

void start_scan(unsigned interface, int megahertz) {
  const auto name_channel = [&](nl_msg* question) {
    auto* channels = nla_nest_start(question, NL80211_ATTR_SCAN_FREQUENCIES);
    nla_put_u32(question, 1, megahertz);
    nla_nest_end(question, channels);
  };
  ask_kernel(interface, NL80211_CMD_TRIGGER_SCAN, 0, [](const Attributes&) {}, name_channel);
}

}  // namespace pitlink
