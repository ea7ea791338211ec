find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS proto/*.cpp common/*.cpp car/*.cpp)
set(libraries pitlink_car)
if(PITLINK_PIT)
  file(GLOB pit_sources CONFIGURE_DEPENDS pit/*.cpp)
  list(APPEND sources ${pit_sources} fuzz/inputs_test.cpp fuzz/targets.cpp)
  list(APPEND libraries pitlink_pit)
endif()

add_executable(pitlink-tests ${sources})
pitlink_compile_by_folder(pitlink-tests)
target_include_directories(pitlink-tests PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(pitlink-tests PRIVATE PITLINK_FUZZ_INPUTS="${CMAKE_CURRENT_SOURCE_DIR}/fuzz/inputs")
# Optimising the test bodies would double their build time and gain nothing.
target_compile_options(pitlink-tests PRIVATE -O1)
if(CMAKE_SIZEOF_VOID_P EQUAL 4)
  # Tests index their short sounds with 64-bit times.
  target_compile_options(pitlink-tests PRIVATE -Wno-conversion)
endif()
target_link_libraries(pitlink-tests PRIVATE ${libraries} GTest::gmock_main rapidcheck)

if(PITLINK_PIT)
  add_executable(pitlink-seek-bench bench/seek_bench.cpp)
  target_link_libraries(pitlink-seek-bench PRIVATE pitlink_pit)

  # Its entry is compiled in every build, so that it is linted and cannot rot.
  add_library(pitlink_fuzz_entry OBJECT fuzz/fuzzer.cpp)
  target_include_directories(pitlink_fuzz_entry PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(pitlink_fuzz_entry PUBLIC pitlink_pit)
endif()

if(PITLINK_SANITIZE MATCHES fuzzer)
  add_executable(pitlink-fuzzer fuzz/targets.cpp)
  target_link_libraries(pitlink-fuzzer PRIVATE pitlink_fuzz_entry -fsanitize=fuzzer)
endif()

foreach(subject sound picture frame)
  add_executable(pitlink-${subject}-bench bench/${subject}_bench.cpp)
  target_include_directories(pitlink-${subject}-bench PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(pitlink-${subject}-bench PRIVATE pitlink_car)
endforeach()
set_target_properties(pitlink-frame-bench PROPERTIES ENABLE_EXPORTS ON)
