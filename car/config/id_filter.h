// Decides which CAN frames are worth the link.
#pragma once

#include <string_view>
#include <vector>

#include "proto/reading.h"

namespace pitlink::car {

class IdFilter {
 public:
  /// A hexadecimal ID or range, such as "1A0" or "100-1FF", after an optional "BUS:". With "!" in
  /// front it leaves those out. Throws on anything else.
  void add(std::string_view rule);
  /// With no rule that lets frames in, all are let in but those left out.
  [[nodiscard]] bool passes(const Reading& reading) const;

 private:
  struct Rule {
    bool leaves_out = false;
    std::string bus;
    std::uint32_t first = 0;
    std::uint32_t last = 0;
  };

  std::vector<Rule> rules_;
};

}  // namespace pitlink::car
