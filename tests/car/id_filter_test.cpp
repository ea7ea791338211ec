#include "car/config/id_filter.h"

#include "support/scratch.h"

namespace pitlink::car {
namespace {

TEST(IdFilter, RangesBusesAndExceptions) {
  IdFilter filter;
  const auto passes = [&](const char* bus, std::uint32_t id) {
    return filter.passes({.bus = bus, .frame = {id}});
  };
  filter.add("!1a0");
  EXPECT_TRUE(passes("can0", 0x700));
  filter.add("0x100-0x1FF");
  filter.add("can1:700");
  EXPECT_TRUE(passes("can0", 0x1FF) && passes("can1", 0x700));
  EXPECT_FALSE(passes("can0", 0x1A0) || passes("can0", 0x700));
  for (const auto* rule : {"", "200-100", "speed", "100-"})
    EXPECT_THAT([&] { filter.add(rule); }, throws_with("hexadecimal"));
}

}  // namespace

}  // namespace pitlink::car
