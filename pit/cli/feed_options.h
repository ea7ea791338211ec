// The options that name the servers to feed.
#pragma once

#include "pit/cli/settings_options.h"

namespace pitlink::pit {

void add_feed_options(CLI::App& app, Options& options);
/// One of a kind replaces the one before.
void add_feed(Options& options, FeedTarget::Kind kind, Text url);

}  // namespace pitlink::pit
