#include "common/sys/error.h"

#include <system_error>

namespace pitlink {

std::string reason(int error) {
  auto text = std::generic_category().message(error);
  text[0] = static_cast<char>(std::tolower(static_cast<unsigned char>(text[0])));
  return text;
}

}  // namespace pitlink
