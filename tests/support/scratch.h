// A folder for one test, and a channel that keeps what it is sent.
#pragma once

#include <gmock/gmock.h>

#include <fstream>

#include "common/net/channel.h"
#include "common/sys/file.h"
#include "common/sys/machine.h"

namespace pitlink {

class Scratch {
 public:
  Scratch() : Scratch(fs::temp_directory_path()) {}
  explicit Scratch(const fs::path& parent)
      : path_(parent / ("pitlink-test-" + std::to_string(random_id()))) {
    fs::create_directories(path_);
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }

  [[nodiscard]] const fs::path& path() const { return path_; }

  fs::path put(const fs::path& name, std::string_view content) const {  // NOLINT(*-nodiscard)
    fs::create_directories((path_ / name).parent_path());
    std::ofstream(path_ / name, std::ios::binary) << content;
    return path_ / name;
  }

 private:
  fs::path path_;
};

struct FakeChannel : Channel {
  bool send(Id id, ByteView message) override {
    sent.emplace_back(id, Bytes(message.begin(), message.end()));
    return true;
  }
  [[nodiscard]] LinkState state() const override { return link; }

  LinkState link{.up = true, .takes_picture = true, .capacity = {20'000}};
  std::vector<std::pair<Id, Bytes>> sent;
};

inline auto throws_with(const std::string& words) {
  return testing::ThrowsMessage<std::runtime_error>(testing::HasSubstr(words));
}

inline Bytes content_of(const fs::path& path) {
  const File file(path, O_RDONLY);
  return file.read_at(0, static_cast<std::size_t>(file.size()));
}

}  // namespace pitlink
