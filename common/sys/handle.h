// Owns a C library's pointer.
#pragma once

#include <memory>
#include <type_traits>

namespace pitlink {

/// Suits both `free(T*)` and libav's `free(T**)`.
template <typename T, auto Free>
struct Release {
  void operator()(T* pointer) const {
    if constexpr (std::is_invocable_v<decltype(Free), T*>) {
      Free(pointer);
    } else {
      Free(&pointer);
    }
  }
};

template <typename T, auto Free>
using Handle = std::unique_ptr<T, Release<T, Free>>;

}  // namespace pitlink
