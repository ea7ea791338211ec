// A layout on the disk and on the link.
#include "car/store/last_layout.h"
#include "common/outing/layout_transfer.h"
#include "common/outing/seal.h"
#include "support/scratch.h"

namespace pitlink {
namespace {

StoredLayout layout_with(const std::string& dbc, const std::string& more = "") {
  const auto id = content_id(dbc);
  return {R"({"format": 1, "dbc": [{"file": ")" + dbc_file_name(id) + "\"}]" + more + "}",
          {{id, std::make_shared<const std::string>(dbc)}}};
}

TEST(StoredLayout, ACutAtAnyByteLeavesTheOldOneAndIsRepaired) {
  const auto old = layout_with("BO_ 1 Old");
  const auto next = layout_with("BO_ 1 New");
  const std::vector<std::pair<std::string, std::string>> writes{
      {dbc_file_name(next.dbc_files.begin()->first), "BO_ 1 New"}, {"layout-0002.json", next.text}};
  const Scratch scratch;
  store_layout(scratch.path() / "layout-0001.json", old, Writing::kInPlace);
  for (const auto& [name, bytes] : writes) {
    for (std::size_t written = 0; written < bytes.size(); ++written) {
      // The size may reach the disk before the bytes do.
      const auto torn =
          scratch.put(name, bytes.substr(0, written) +
                                std::string(written % 2 * (bytes.size() - written), '\0'));
      ASSERT_EQ(read_newest_layout(scratch.path()).layout->id, old.id) << name << written;
      EXPECT_EQ(repair_outing(scratch.path()), 1);
      EXPECT_FALSE(fs::exists(torn));
    }
    scratch.put(name, bytes);
  }
  EXPECT_EQ(repair_outing(scratch.path()), 0);
  EXPECT_EQ(read_newest_layout(scratch.path()).layout->id, next.id);
}

TEST(StoredLayout, NamesNoFileOutsideItsFolder) {
  for (const std::string file : {"../key", "/etc/passwd", "car.dbc", "manifest.json", "dbc-1.dbc"})
    EXPECT_FALSE(dbc_files_in(R"({"format": 1, "dbc": [{"file": ")" + file + "\"}]}")) << file;
}

TEST(LastLayout, OnlyTheNewestStaysAndATornFileOfItsNameIsReplaced) {
  const Scratch scratch;
  const auto next = layout_with("BO_ 1 New");
  car::LastLayout(scratch.path()).keep(layout_with("BO_ 1 Old"));
  scratch.put(fs::path("last-layout") / dbc_file_name(next.dbc_files.begin()->first), "BO_");
  scratch.put("last-layout/layout-0002.json", "{");
  car::LastLayout last(scratch.path());
  last.keep(next);
  EXPECT_EQ(last.read()->id, next.id);
  EXPECT_EQ(list_outing_files(scratch.path() / "last-layout").size(), 2U);
  fs::remove_all(scratch.path() / "last-layout");
  last.keep(next);
  EXPECT_EQ(last.read()->id, next.id);
}

class LayoutTransfer : public testing::Test {
 protected:
  /// Every `lost_one_in`th piece goes down with its connection.
  std::shared_ptr<const StoredLayout> fetch(const StoredLayout& layout, const StoredLayout* known,
                                            int lost_one_in = 1000) {
    fetcher_.want(layout.id, known);
    for (pieces_ = 1; pieces_ < 1000; ++pieces_) {
      fetcher_.tend(Time(1h));
      if (asking_.sent.size() != 1) return nullptr;
      answer_layout_request(std::exchange(asking_.sent, {}).at(0).second, layout, answering_);
      const auto piece = std::exchange(answering_.sent, {}).at(0).second;
      if (pieces_ % lost_one_in == 0) {
        ++asking_.link.resumptions;
      } else if (auto whole = fetcher_.take(piece, Time(1h))) {
        return whole;
      }
    }
    return nullptr;
  }

  FakeChannel asking_;
  FakeChannel answering_;
  LayoutFetcher fetcher_{asking_};
  int pieces_ = 0;
};

TEST_F(LayoutTransfer, GoesOnAfterOutagesAndSendsADbcFileOnlyOnce) {
  const auto first = layout_with(std::string(200'000, 'x'));
  const auto fetched = fetch(first, nullptr, 3);
  ASSERT_TRUE(fetched);
  EXPECT_EQ(*fetched->dbc_files.begin()->second, *first.dbc_files.begin()->second);
  const auto edited = layout_with(std::string(200'000, 'x'), R"(, "math": ["A=1"])");
  EXPECT_EQ(fetch(edited, fetched.get())->text, edited.text);
  EXPECT_EQ(pieces_, 1);
}

TEST_F(LayoutTransfer, TakesNothingDamagedAndAsksNothingOfAThinLink) {
  auto damaged = layout_with("BO_ 1 A");
  damaged.dbc_files.begin()->second = std::make_shared<const std::string>("BO_ 1 B");
  EXPECT_FALSE(fetch(damaged, nullptr));
  asking_.link.thin = true;
  fetcher_.want(1, nullptr);
  fetcher_.tend(Time(1h));
  EXPECT_THAT(asking_.sent, testing::IsEmpty());
}

}  // namespace

}  // namespace pitlink
