// `pitlink-car report`: one archive of all that a bug report needs, with no key or password.
#pragma once

#include "car/config/config.h"

namespace pitlink::car {

/// Writes a .tar.gz, and never over another file. `config_error` says why the config did not load.
void write_report(const fs::path& file, const Config& config, const std::string& config_error);

}  // namespace pitlink::car
