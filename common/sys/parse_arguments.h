// Reads a program's command line with CLI11, and fails in Pitlink's way.
#pragma once

#include <CLI/CLI.hpp>

#include "common/sys/error.h"

namespace pitlink {

/// False when it has printed the help or the version, and there is no more to do.
[[nodiscard]] inline bool parse_arguments(CLI::App& app, int argc, const char* const* argv) {
  try {
    app.parse(argc, argv);
    return true;
  } catch (const CLI::Success& done) {
    app.exit(done);
    return false;
  } catch (const CLI::ParseError& error) {
    fail("{} (--help lists the options)", error.what());
  }
}

}  // namespace pitlink
