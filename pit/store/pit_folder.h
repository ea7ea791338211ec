// Where the pit keeps an outing: DIR/CAR_NAME/NUMBER, as on the car. Any thread.
#pragma once

#include "common/sys/file.h"

namespace pitlink::pit {

struct OutingKey {
  std::string car_name;
  int number = 0;
  std::uint64_t id = 0;

  bool operator==(const OutingKey&) const = default;
};

/// The folder that holds the outing or would. Where another outing has its number, as after a
/// change of stick, the identity is added to the name.
[[nodiscard]] fs::path find_outing_folder(const fs::path& root, const OutingKey& outing);

/// The same, made if need be. What was received before the car had a disk moves there.
[[nodiscard]] fs::path make_outing_folder(const fs::path& root, const OutingKey& outing);

/// The bytes that may still be written there. Throws when there are none.
std::int64_t room_in(const fs::path& folder);

}  // namespace pitlink::pit
