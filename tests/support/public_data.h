// For tests that read the public test data.
#pragma once

#include <gtest/gtest.h>

#include "common/sys/machine.h"

namespace pitlink {

class PublicData : public testing::Test {
 protected:
  void SetUp() override {
    if (fs::is_directory(data(""))) return;
    ASSERT_EQ(environment("CI"), "") << "CI needs the public test data in " << data("");
    GTEST_SKIP() << "needs the public test data in " << data("") << " (or PITLINK_DATA)";
  }

  static fs::path data(const fs::path& name) {
    const auto folder = environment("PITLINK_DATA");
    return (folder.empty() ? "../shared/data" : folder) / name;
  }
};

}  // namespace pitlink
