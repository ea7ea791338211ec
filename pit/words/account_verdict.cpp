#include "pit/words/account_verdict.h"

namespace pitlink::pit {

Verdict account_verdict(const std::vector<Remark>& account) {
  if (account.empty()) return {};
  std::string warnings;
  std::string all;
  for (const auto& remark : account) {
    if (remark.warns) warnings += (warnings.empty() ? "" : "; ") + remark.text;
    all += (all.empty() ? "" : "\n") + sentence(remark.text);
  }
  if (warnings.empty()) return {sentence(account[0].text), Tone::kQuiet, all};
  return {sentence(warnings), Tone::kCaution, all};
}

}  // namespace pitlink::pit
