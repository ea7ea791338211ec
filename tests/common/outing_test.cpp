#include "common/outing/event.h"
#include "common/outing/seal.h"
#include "common/sys/media_file.h"
#include "support/made_outing.h"
#include "support/scratch.h"

namespace pitlink {
namespace {

struct Content {
  int pictures = 0;
  int sound_frames = 0;
  Duration length{};
};

Content read_segment(const fs::path& path) {
  const auto input = open_media(path);
  Content content{.length = Duration(std::max<std::int64_t>(input->duration, 0))};
  for (const AvPacket packet(av_packet_alloc()); av_read_frame(input.get(), packet.get()) >= 0;
       av_packet_unref(packet.get())) {
    if (packet->stream_index == 0) ++content.pictures;
    if (packet->stream_index > 0) ++content.sound_frames;
  }
  return content;
}

TEST(Layout, OnlyOurOwnNamesAreFilesOfAnOuting) {
  for (const auto* name : {"manifest.json", "events.jsonl", "cam1-0001.mkv", "cam2-12345.mkv",
                           "live-cam1-0002.mkv", "snapshot-000001200.jpg"}) {
    EXPECT_EQ(OutingFile::parse(name).value().name(), name);
  }
  for (const auto* name : {"", "..", "../cam1-0001.mkv", "/cam1-0001.mkv", "cam1-0001.mkv/..",
                           "cam1-1.mkv", "cam1-0001.mkv.part", "live-manifest.json", "notes.txt"}) {
    EXPECT_FALSE(OutingFile::parse(name)) << name;
  }
}

TEST(Layout, ACarsNameBecomesOneHarmlessFolder) {
  EXPECT_EQ(folder_name_for("FST 05 ção"), "FST 05 ção");
  EXPECT_EQ(folder_name_for("../../etc"), "_._.._etc");
  EXPECT_EQ(folder_name_for(".."), "__");
  EXPECT_EQ(folder_name_for(""), "car");
}

TEST(Events, ATornLineCostsOnlyItself) {
  const Event call{Event::Kind::kPitCall, 1500ms, 2s};
  EXPECT_THAT(
      parse_events("{\"at_ms\":1,\"ev\n{\"at_ms\":2,\"event\":\"new\"}\r\n" + to_line(call)),
      testing::ElementsAre(call));
}

TEST(Soundtrack, StaysOnTheClockForAnHourWithADriftingCard) {
  for (const double ppm : {-300.0, 300.0}) {
    Soundtrack track;
    Block sound;
    Block out;
    std::int64_t taken = 0;
    Duration marked_at{};
    Duration found_at{};
    for (std::int64_t block = 0; block < 360'000; ++block) {
      const auto at = from_seconds(static_cast<double>(block) / 100 * (1 + ppm / 1e6));
      sound.fill(block == 359'900 ? 0.9F : 0.1F);
      if (block == 359'900) marked_at = at;
      track.add(at, sound);
      for (; taken * kBlockDuration < at - 100ms; ++taken) {
        track.take(out);
        ASSERT_GT(std::ranges::min(out), 0.05) << "a gap at block " << taken;
        if (found_at == 0us && std::ranges::max(out) > 0.5) found_at = taken * kBlockDuration;
      }
    }
    EXPECT_NEAR(to_ms(found_at), to_ms(marked_at), 15) << ppm;
  }
}

TEST(Intake, HoldsAFiveSecondStallAndThenDropsUpToAKeyFrame) {
  Intake intake;
  const Bytes frame(60'000);
  int number = 0;
  const auto add = [&](int frames) {
    for (; frames > 0; --frames, ++number)
      intake.add_picture(frame_time(number), {.key = number % 30 == 0, .data = frame}, 30);
  };
  add(6 * 30);
  EXPECT_EQ(intake.dropped_pictures(), 0);
  add(20 * 30 + 5);
  EXPECT_GT(intake.dropped_pictures(), 0);
  Intake::Batch batch;
  intake.take(1h, batch);
  add(60);
  intake.take(1h, batch);
  EXPECT_TRUE(batch.pictures.at(0).key);
}

TEST(Segments, JoinWithNothingLostOrRepeated) {
  const Scratch scratch;
  make_outing(scratch.path(), {.to = 7s});
  Content all;
  int segments = 0;
  for (const auto& file : list_outing_files(scratch.path())) {
    if (file.kind != OutingFile::Kind::kSegment) continue;
    const auto content = read_segment(scratch.path() / file.name());
    EXPECT_GT(content.length, 900ms);
    all.pictures += content.pictures;
    all.sound_frames += content.sound_frames;
    ++segments;
  }
  EXPECT_GE(segments, 3);
  EXPECT_EQ(all.pictures, 7 * 30);
  EXPECT_EQ(all.sound_frames, 2 * ((7s + 23ms + kSoundFrame - 1us) / kSoundFrame));
}

TEST(Segments, ANewPictureSizeStartsANewOne) {
  const Scratch scratch;
  make_outing(scratch.path(), {.to = 2s, .segment_length = 60s, .size_at = [](Duration at) {
                                 return at < 500ms ? Size{64, 48} : Size{32, 32};
                               }});
  EXPECT_EQ(read_segment(scratch.path() / "cam1-0001.mkv").pictures, 15);
  EXPECT_EQ(read_segment(scratch.path() / "cam1-0002.mkv").pictures, 45);
}

class AfterACut : public testing::Test {
 protected:
  AfterACut() {
    make_outing(scratch_.path(), {.to = 3s, .segment_length = 60s, .power_cut = true});
    open_ = content_of(path_);
  }
  void put(ByteView bytes) const { scratch_.put(path_, as_text(bytes)); }

  Scratch scratch_;
  fs::path path_ = scratch_.path() / "cam1-0001.mkv";
  Bytes open_;
};

TEST_F(AfterACut, TheSegmentPlaysAsItLiesAndRepairMakesItSeekable) {
  const auto before = read_segment(path_);
  EXPECT_GE(before.pictures, 2 * 30);
  EXPECT_EQ(repair_outing(scratch_.path()), 1);
  EXPECT_EQ(read_segment(path_).pictures, before.pictures);
  EXPECT_NEAR(to_seconds(read_segment(path_).length), before.pictures / 30.0, 0.05);
  const auto input = open_media(path_);
  ASSERT_GE(av_seek_frame(input.get(), 0, 100, AVSEEK_FLAG_BACKWARD), 0);
  EXPECT_EQ(avformat_index_get_entries_count(input->streams[0]), 3)
      << "the index lists every key frame";
  EXPECT_EQ(repair_outing(scratch_.path()), 0);
}

TEST_F(AfterACut, ATailTornAnywhereLosesOnlyItsCluster) {
  int pictures = 0;
  for (std::size_t size = 0; size < open_.size(); size += 997) {
    auto torn = open_;
    // FAT can leave old data where the new never arrived.
    std::fill(torn.begin() + static_cast<std::ptrdiff_t>(size), torn.end(), 0xA5);
    if (size % 2 == 0 || size < 8000) torn.resize(size);
    put(torn);
    repair_outing(scratch_.path());
    if (!fs::exists(path_) || !is_sealed(File(path_, O_RDONLY))) {
      EXPECT_EQ(pictures, 0) << size;
      continue;
    }
    EXPECT_GE(read_segment(path_).pictures, std::exchange(pictures, 0)) << size;
    pictures = read_segment(path_).pictures;
  }
  EXPECT_GE(pictures, 60);
}

TEST_F(AfterACut, ARepairThatIsCutAnywhereEndsTheSameNextTime) {
  repair_outing(scratch_.path());
  const auto sealed = content_of(path_);
  const int pictures = read_segment(path_).pictures;
  for (auto size = open_.size(); size <= sealed.size(); ++size) {
    auto half_done = open_;
    half_done.insert(half_done.end(), sealed.begin() + std::ssize(open_),
                     sealed.begin() + static_cast<std::ptrdiff_t>(size));
    put(half_done);
    EXPECT_EQ(read_segment(path_).pictures, pictures);
    repair_outing(scratch_.path());
    EXPECT_EQ(content_of(path_), sealed);
  }
  EXPECT_TRUE(std::equal(open_.begin() + 512, open_.end(), sealed.begin() + 512))
      << "only the first sector is overwritten";
}

TEST_F(AfterACut, ASegmentThatIsBeingWrittenIsLeftAlone) {
  File writer(path_, O_RDWR);
  ASSERT_TRUE(writer.try_lock());
  EXPECT_EQ(repair_outing(scratch_.path()), 0);
  EXPECT_EQ(content_of(path_), open_);
}

}  // namespace
}  // namespace pitlink
