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

/// A stick that is emptied or changed during an outing can give it a second set of files under the
/// same names. Each set has a folder: the first is the one above, and later ones end in "-2" and
/// on.
[[nodiscard]] fs::path folder_of_set(const fs::path& root, const OutingKey& outing, int set);
[[nodiscard]] int set_in_folder(const fs::path& folder);

/// The bytes that may still be written there. Throws when there are none.
std::int64_t room_in(const fs::path& folder);

}  // namespace pitlink::pit
