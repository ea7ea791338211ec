// The options that set the picture and the radio, and the way that every option is added.
#pragma once

#include <CLI/CLI.hpp>

#include "common/sys/error.h"
#include "pit/control/options.h"

namespace pitlink::pit {

using Text = const std::string&;

/// Errors from `take` get the option's name in front.
inline CLI::Option* add(CLI::App& app, const std::string& name, const char* placeholder,
                        const char* help, std::function<void(Text)> take) {
  const auto checked = [label = name.starts_with('-') ? name : placeholder,
                        take = std::move(take)](const CLI::results_t& values) {
    try {
      for (const auto& value : values) take(value);
    } catch (const std::runtime_error& error) {
      fail("{}: {}", label, error.what());
    }
    return true;
  };
  return app.add_option(name, checked, help)->type_name(placeholder);
}

void add_setting_options(CLI::App& app, Options& options);

}  // namespace pitlink::pit
