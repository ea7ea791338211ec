// Finds out whether a car has a key, on a thread of its own. It only shakes hands and never greets,
// so it disturbs neither this pit's cars nor the pit that controls that one. Any thread.
#pragma once

#include <memory>

#include "common/net/address.h"
#include "common/net/key.h"

namespace pitlink::pit {

class KeyTrial {
 public:
  struct Result {
    enum class State : std::uint8_t { kNoAnswer, kWorks, kWrongKey };

    State state = State::kNoAnswer;
    std::string detail;  ///< Why there is no answer yet.
  };

  /// Keeps dialling until the car has answered.
  KeyTrial(const Address& car, const Key& key);
  ~KeyTrial();

  [[nodiscard]] Result result() const;

 private:
  class Loop;
  std::unique_ptr<Loop> loop_;
};

}  // namespace pitlink::pit
