// Saving without waiting.
#include <future>

#include "common/sys/error.h"
#include "common/sys/saver.h"
#include "support/eventually.h"
#include "support/scratch.h"

namespace pitlink {
namespace {

TEST(Saver, NobodyWaitsForTheDiskAndOnlyTheNewestIsWritten) {
  std::promise<void> disk_answers;
  std::vector<int> written;
  Saver saver;
  saver.save("other", [stall = disk_answers.get_future().share()] { stall.wait(); });
  for (const int version : {1, 2, 3})
    saver.save("file", [&written, version] { written.push_back(version); });
  EXPECT_TRUE(saver.owes("file"));
  disk_answers.set_value();
  saver.wait();
  EXPECT_THAT(written, testing::ElementsAre(3));
  EXPECT_FALSE(saver.owes("file"));
}

TEST(Saver, AFailedWriteIsReportedAndMadeOnceThereIsRoom) {
  std::atomic<bool> full = true;
  std::atomic<bool> written = false;
  Saver saver;
  saver.save("file", [&] {
    if (full) fail("no space");
    written = true;
  });
  saver.wait();
  EXPECT_EQ(saver.problem("file"), "no space");
  full = false;
  EXPECT_TRUE(eventually([&] { return written && saver.problem("file").empty(); }));
}

}  // namespace

}  // namespace pitlink
