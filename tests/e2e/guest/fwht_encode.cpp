// Runs the car's V4L2 encoder on vicodec, whose codec is FWHT and so of no use to the car itself.
//
//   pitlink-fwht-encode WIDTH HEIGHT <raw 4:2:0 >FWHT
#include <unistd.h>

#include <iostream>

#include "common/video/v4l2_encoder.h"
#include "common/video/y4m.h"

int main(int count, char** words) try {
  using namespace pitlink;
  if (count != 3) return 2;
  const Size size{std::stoi(words[1]), std::stoi(words[2])};
  V4l2Encoder encoder({.codec = V4L2_PIX_FMT_FWHT, .size = size});
  PicturePool pool;
  while (true) {
    const auto picture = pool.take(size);
    std::vector<iovec> rows;
    append_rows(rows, picture);
    if (!transfer(STDIN_FILENO, Flow::kIn, rows, {})) return 0;
    std::cout << as_text(encoder.encode(picture));
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
