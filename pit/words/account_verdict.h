// The account of a load or an export, as one line.
#pragma once

#include "common/sensors/log_account.h"
#include "common/words/verdict.h"

namespace pitlink::pit {

/// Its warnings, or else its first line. The detail has all of it.
[[nodiscard]] Verdict account_verdict(const std::vector<Remark>& account);

}  // namespace pitlink::pit
