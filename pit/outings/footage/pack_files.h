// A pack is a zip archive of outings' folders. What its reader and its writer share.
#pragma once

#include <clocale>

#include "common/outing/outing_files.h"

namespace pitlink::pit {

/// Whether a file of this name is part of an outing, and so of a pack.
inline bool is_packed_name(const std::string& name) {
  return OutingFile::parse(name) || name == kNotesName || name == kPinnedLayoutName ||
         name == kReviewLayoutName || (name.starts_with("fill-") && name.ends_with(".part")) ||
         (name.starts_with("feed-") && name.ends_with(".json"));
}

/// libarchive takes names to be in the locale's encoding. While this lives, that is UTF-8 for the
/// calling thread.
class Utf8Names {
 public:
  Utf8Names() = default;
  Utf8Names(const Utf8Names&) = delete;
  Utf8Names& operator=(const Utf8Names&) = delete;
  ~Utf8Names() {
    uselocale(before_);
    if (own_ != nullptr) freelocale(own_);
  }

 private:
  locale_t own_ = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  locale_t before_ = uselocale(own_);
};

}  // namespace pitlink::pit
