// A running SHA-256, as `sha256sum` prints it. Not thread-safe.
#pragma once

#include <memory>

#include "common/sys/file.h"

struct evp_md_ctx_st;

namespace pitlink {

class Sha256 {
 public:
  Sha256();

  void add(ByteView bytes);
  /// Adds the file's bytes from `size()` up to `end`. Throws if the file is shorter.
  void add_from(const File& file, std::int64_t end);

  [[nodiscard]] std::int64_t size() const { return size_; }
  /// Of what has been added so far; more may follow.
  [[nodiscard]] std::string hex() const;

 private:
  std::unique_ptr<evp_md_ctx_st, void (*)(evp_md_ctx_st*)> context_;
  std::int64_t size_ = 0;
};

}  // namespace pitlink
