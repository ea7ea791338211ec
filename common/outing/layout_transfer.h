// Brings a layout from one end of the link to the other. Each end names the one that it has, and
// the end that wants it asks for one piece at a time, and only for the files that it lacks.
#pragma once

#include "common/net/channel.h"
#include "common/outing/stored_layout.h"

namespace pitlink {

struct LayoutNotice {
  ContentId id = 0;  ///< 0 for none.
  int number = 0;    ///< From the car: which of the present outing's it is.

  void send(Channel& channel) const;
  [[nodiscard]] static std::optional<LayoutNotice> read(ByteView message);
  bool operator==(const LayoutNotice&) const = default;
};

/// A request for a file that this layout does not have gets no answer.
void answer_layout_request(ByteView request, const StoredLayout& layout, Channel& channel);

/// It is handed the time. Not thread-safe.
class LayoutFetcher {
 public:
  explicit LayoutFetcher(Channel& channel) : channel_(channel) {}

  /// 0 for none. The DBC files of `known`, which may be null, are not fetched again.
  void want(ContentId id, const StoredLayout* known);
  /// Asks, and asks again for what an outage has lost. Call often.
  void tend(Time now);
  /// Returns the layout once it is whole.
  [[nodiscard]] std::shared_ptr<const StoredLayout> take(ByteView piece, Time now);

 private:
  [[nodiscard]] std::shared_ptr<const StoredLayout> finish_file();
  void give_up();

  Channel& channel_;
  ContentId wanted_ = 0;
  StoredLayout::DbcFiles files_;  ///< Those that are whole, the layout's own among them.
  std::size_t fetched_bytes_ = 0;
  ContentId fetching_ = 0;  ///< 0 when there is nothing more to ask for.
  std::string begun_;
  std::optional<Time> asked_at_;
  std::int64_t resumptions_ = 0;
};

}  // namespace pitlink
