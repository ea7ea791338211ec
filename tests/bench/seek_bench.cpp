// Times opening an outing and seeking in it, from the call to the picture, as the window does it.
#include <fmt/format.h>

#include <random>

#include "pit/outings/footage/player.h"

int main(int argc, char** argv) try {
  using namespace pitlink;
  using namespace pitlink::pit;
  if (argc != 2) throw std::runtime_error("usage: pitlink-seek-bench OUTING");
  silence_libav();
  BoundedQueue<Time> shown(1);
  const auto time_to_picture = [&](const auto& action) {
    const auto began = now();
    action();
    return to_ms(shown.pop({}, 10s).value() - began);
  };
  std::optional<Player> player;
  const double open = time_to_picture([&] {
    player.emplace(read_timeline(argv[1]), Player::State{},
                   [&](const Footage::Frame&) { shown.push(now()); });
  });
  std::mt19937 dice(1);
  std::uniform_int_distribution<Duration::rep> anywhere(1'000'000,
                                                        player->timeline().end().count());
  std::vector<double> seeks;
  double step = 0;
  while (seeks.size() < 200) {
    seeks.push_back(time_to_picture([&] { player->seek(Duration(anywhere(dice))); }));
    step = std::max(step, time_to_picture([&] { player->step(-1); }));
  }
  std::ranges::sort(seeks);
  fmt::print(R"({{"open":{},"median":{},"worst":{},"step":{}}})", open, seeks[seeks.size() / 2],
             seeks.back(), step);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
