// What is really on the buses, whether a DBC file describes it or not. Not thread-safe.
#pragma once

#include <deque>

#include "common/telemetry/channels/catalogue.h"

namespace pitlink {

struct Traffic {
  struct Row {
    std::string bus;
    CanFrame frame;       ///< The newest.
    std::string message;  ///< Empty when no file describes it.
    double per_second = 0;
    std::int64_t count = 0;
    Duration last_at{};
  };

  std::vector<Row> rows;  ///< By bus and ID.
  /// The newest value of each channel that has come.
  std::unordered_map<std::string, double> values;
};

class BusSurvey {
 public:
  /// `paged` keeps more than the newest frame, for a message whose signals come in turn.
  void add(const Reading& reading, bool paged);
  [[nodiscard]] Traffic report(const Catalogue& catalogue) const;

 private:
  struct Entry {
    std::string bus;
    CanFrame newest;
    std::deque<CanFrame> pages;
    Duration first_at{};
    Duration last_at{};
    std::int64_t count = 0;
  };

  std::unordered_map<std::uint32_t, std::vector<Entry>> entries_;  ///< One for each bus.
  std::size_t size_ = 0;
};

/// "0x1A0", or with eight digits for an extended ID.
[[nodiscard]] std::string id_text(std::uint32_t full_id);

}  // namespace pitlink
