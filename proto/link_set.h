// The pit's ways to one car, and all that is decided about them: which to dial, which carries the
// session, and on what terms. It is told of connections, and owns none. Not thread-safe.
#pragma once

#include <deque>

#include "proto/link_choice.h"
#include "proto/link_state.h"
#include "proto/standby.h"

namespace pitlink {

/// How long the two steps of setting up a connection took.
struct Handshake {
  Duration connecting{};
  Duration authenticating{};

  [[nodiscard]] Duration total() const { return connecting + authenticating; }
};

class LinkSet {
 public:
  struct Kind {
    bool metered = false;
    bool learnt = false;  ///< Nobody named it, so it may well lead nowhere.
  };
  /// What the session says of itself. It is stalled, too, while it has no connection.
  struct Present {
    LinkState state;
    bool stalled = true;
    Time now;
  };
  enum class Use : std::uint8_t { kSession, kStandby, kNone };

  LinkSet(BitRate metered_ceiling, Time now) : metered_ceiling_(metered_ceiling), began_(now) {}

  /// Returns its number, by which the others know it.
  std::size_t add(Kind kind);
  [[nodiscard]] Kind kind(std::size_t link) const { return links_.at(link).kind; }
  void set_metered(std::size_t link, bool metered) { links_.at(link).kind.metered = metered; }
  void want(BitRate pictures) { wanted_ = pictures; }

  /// How often to dial this link. Empty while no connection is wanted on it.
  [[nodiscard]] std::optional<Duration> dial_interval(std::size_t link,
                                                      const Present& present) const;
  /// What a new connection is for. For the session, `move_to` has to follow.
  [[nodiscard]] Use on_open(std::size_t link, Handshake handshake, const Greeting& pit,
                            const Present& present);
  /// The link to whose standby the session should move now.
  [[nodiscard]] std::optional<std::size_t> choose(const Present& present);
  /// Ends the link's standby, if it has one. Returns the terms for the greeting.
  [[nodiscard]] LinkTerms move_to(std::size_t link);

  /// Null while the link has none.
  [[nodiscard]] Standby* standby(std::size_t link);
  void end_standby(std::size_t link) { links_.at(link).standby.reset(); }
  void transmit(std::size_t link, Bytes& out, const Present& present);

  [[nodiscard]] LinkChoice::Option describe(std::size_t link, const Present& present) const;
  [[nodiscard]] std::optional<std::size_t> in_use() const { return in_use_; }

 private:
  struct Entry {
    Kind kind;
    std::optional<Standby> standby;
    std::optional<Handshake> handshake;  ///< The latest.
    bool thin = false;
    bool has_stood_by = false;  ///< Only the car that has our session takes our standby.
    std::optional<Time> wide_at;

    [[nodiscard]] bool is_unproven() const { return kind.learnt && !has_stood_by; }
  };

  BitRate metered_ceiling_;
  BitRate wanted_{4000};
  Time began_;
  Time answered_at_ = began_;  ///< When the session was last not stalled.
  std::deque<Entry> links_;
  std::optional<std::size_t> in_use_;
  LinkChoice choice_;
};

}  // namespace pitlink
