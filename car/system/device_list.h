// The report of `pitlink-car devices`.
#pragma once

#include <string>

namespace pitlink::car {

[[nodiscard]] std::string list_devices();

}  // namespace pitlink::car
