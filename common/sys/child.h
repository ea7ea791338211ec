// Another program, run without a shell. It is ended when this is dropped. For one thread.
#pragma once

#include <sys/types.h>

#include <optional>
#include <string>
#include <vector>

namespace pitlink {

class Child {
 public:
  /// Throws when the program is not installed.
  explicit Child(std::vector<std::string> words);
  /// Starts it apart from this program: it has only `descriptors`, numbered from 0 in this order,
  /// and a process group of its own, which is killed without warning when this is dropped.
  Child(std::vector<std::string> words, const std::vector<int>& descriptors);
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child();

  /// Empty while it runs.
  [[nodiscard]] std::optional<bool> succeeded(bool wait);

 private:
  pid_t pid_ = 0;
  bool apart_ = false;
  std::optional<bool> succeeded_;
};

}  // namespace pitlink
