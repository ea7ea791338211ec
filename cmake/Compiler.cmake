set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

find_program(CCACHE ccache)
if(CCACHE)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()

# A newer compiler's new warning must not stop a user's build.
if(NOT "$ENV{CI}" STREQUAL "")
  set(CMAKE_COMPILE_WARNING_AS_ERROR ON)
endif()
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
  # Designated initialisers leave fields at their defaults on purpose.
  -Wno-missing-field-initializers
  # GCC 12 warns falsely inside std::string and std::optional (GCC bugs 105329 and 80635).
  "$<$<CXX_COMPILER_ID:GNU>:-Wno-restrict;-Wno-maybe-uninitialized>"
  # It takes the sources of a unit for headers.
  "$<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>")
if(CMAKE_SIZEOF_VOID_P EQUAL 4 AND CMAKE_SYSTEM_PROCESSOR MATCHES "86")
  # The oldest board has SSE2. Anything newer is chosen at run time.
  add_compile_options(-msse2 -mfpmath=sse)
endif()
if(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm")
  # GCC's notes on how versions before 10 passed arguments would look like faults to a user.
  add_compile_options(-Wno-psabi)
endif()
if(PITLINK_SANITIZE)
  # Instrumented code draws false warnings, and the plain build has judged them all.
  add_compile_options(-fsanitize=${PITLINK_SANITIZE} -fno-sanitize-recover=all -O1 -g1 -w
    -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${PITLINK_SANITIZE})
endif()
# 64-bit offsets let a 32-bit board write past 2 GiB.
add_compile_definitions(_FILE_OFFSET_BITS=64)
