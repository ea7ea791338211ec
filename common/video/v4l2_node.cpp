#include "common/video/v4l2_node.h"

#include <algorithm>

namespace pitlink {

std::vector<fs::path> device_nodes(std::string_view prefix) {
  std::vector<fs::path> nodes;
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator("/dev", ignored)) {
    if (entry.path().filename().string().starts_with(prefix)) nodes.push_back(entry.path());
  }
  std::ranges::sort(nodes, {},
                    [](const fs::path& node) { return std::pair(node.native().size(), node); });
  return nodes;
}

}  // namespace pitlink
