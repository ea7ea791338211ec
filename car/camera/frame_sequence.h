// Tells from a driver's count of its frames how many were lost.
#pragma once

#include <cstdint>
#include <optional>

namespace pitlink::car {

class FrameSequence {
 public:
  [[nodiscard]] int missing_before(std::uint32_t sequence) {
    const auto missing = static_cast<std::int32_t>(sequence - last_.value_or(sequence) - 1);
    last_ = sequence;
    // Some drivers never count, and a step back is a restart, not four billion lost frames.
    return missing > 0 && missing < 1000 ? missing : 0;
  }

 private:
  std::optional<std::uint32_t> last_;
};

}  // namespace pitlink::car
