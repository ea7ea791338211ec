// Records an outing in virtual time with the real encoders and writers. Each frame's brightness
// is its number, and a tone sounds during every other second.
#pragma once

#include "common/outing/interleaver.h"
#include "common/outing/manifest.h"
#include "common/outing/segmenter.h"
#include "common/video/video_encoder.h"
#include "support/tones.h"

namespace pitlink {

constexpr Duration frame_time(std::int64_t number) { return Duration(number * 1'000'000 / 30); }
constexpr std::uint8_t brightness_of(std::int64_t number) {
  return static_cast<std::uint8_t>(20 + number * 8 % 200);
}

inline Picture flat_picture(PicturePool& pool, Size size, std::uint8_t luma) {
  auto picture = pool.take(size);
  for (int plane = 0; plane < 3; ++plane) {
    std::fill_n(picture.plane(plane), picture.stride(plane) * picture.plane_size(plane).height,
                plane == 0 ? luma : 128);
  }
  return picture;
}

struct OutingRecipe {
  Duration from{};
  Duration to = 5s;
  Duration segment_length = 2s;
  Origin origin = Origin::kCar;
  std::function<Size(Duration)> size_at = [](Duration) { return Size{64, 48}; };
  Duration encoder_delay{};
  bool power_cut = false;  ///< Leaves the last segment open.
};

inline void make_outing(const fs::path& folder, const OutingRecipe& recipe) {
  make_folders(folder);
  if (!read_manifest(folder))
    write_new_file(folder / kManifestName, as_bytes(to_text(new_manifest("Test", 7))));
  Intake intake;
  Intake::Batch batch;
  Interleaver interleaver;
  Segmenter segmenter(folder, {OutingFile::Kind::kSegment, recipe.origin}, recipe.segment_length);
  const Interleaver::Sink write = [&](const TrackPacket& packet) { segmenter.write(packet); };
  VideoEncoder encoder;
  PicturePool pool;
  auto frame = recipe.from * 30 / 1s;
  for (auto at = recipe.from; at < recipe.to; at += kBlockDuration) {
    intake.add_sound(Track::kDriver, at,
                     tone_block(1000, at / kBlockDuration, at / 1s % 2 == 1 ? 0.5 : 0));
    for (; frame_time(frame) <= at - recipe.encoder_delay; ++frame) {
      auto picture = flat_picture(pool, recipe.size_at(at), brightness_of(frame));
      picture.captured = Time(frame_time(frame));
      intake.add_picture(frame_time(frame), encoder.encode(picture, 2, frame % 30 == 0), 30);
    }
    if (at % 300ms != 0us) continue;
    intake.take(at - 150ms, batch);
    interleaver.pour(batch, write);
    segmenter.sync();
  }
  if (recipe.power_cut) return;
  intake.take(recipe.to, batch);
  interleaver.pour(batch, write);
  interleaver.drain(write);
  segmenter.close();
}

}  // namespace pitlink
