// The page's own files, which the build puts into the program.
#pragma once

#include <span>
#include <string_view>

namespace pitlink::pit {

struct PageFile {
  std::string_view name;
  std::string_view content;
};

[[nodiscard]] std::span<const PageFile> page_files();

}  // namespace pitlink::pit
