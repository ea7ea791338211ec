find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS proto/*.cpp common/*.cpp car/*.cpp)
set(libraries pitlink_car_daemon)
if(PITLINK_PIT)
  file(GLOB pit_sources CONFIGURE_DEPENDS pit/*.cpp)
  list(APPEND sources ${pit_sources} fuzz/inputs_test.cpp fuzz/targets.cpp)
  list(APPEND libraries pitlink_pit_cli)
endif()

add_executable(pitlink-tests support/main.cpp ${sources})
pitlink_compile_by_folder(pitlink-tests)
target_include_directories(pitlink-tests PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(pitlink-tests PRIVATE PITLINK_FUZZ_INPUTS="${CMAKE_CURRENT_SOURCE_DIR}/fuzz/inputs")
# Optimising the test bodies would double their build time and gain nothing.
target_compile_options(pitlink-tests PRIVATE -O1)
if(CMAKE_SIZEOF_VOID_P EQUAL 4)
  # Tests index their short sounds with 64-bit times.
  target_compile_options(pitlink-tests PRIVATE -Wno-conversion)
endif()
target_link_libraries(pitlink-tests PRIVATE ${libraries} GTest::gmock rapidcheck)

include(GoogleTest)
gtest_discover_tests(pitlink-tests DISCOVERY_MODE PRE_TEST WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
  PROPERTIES LABELS unit)
if(PITLINK_PIT)
  file(GLOB end_to_end CONFIGURE_DEPENDS e2e/test_*.py)
  foreach(file IN LISTS end_to_end)
    cmake_path(GET file STEM name)
    add_test(NAME ${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
      COMMAND /usr/bin/python3 -B -m pytest -c tests/pytest.ini -m "not full" ${file})
    # pytest's status 5 means that the file has only slow checks.
    set_tests_properties(${name} PROPERTIES LABELS e2e RUN_SERIAL ON SKIP_RETURN_CODE 5 ENVIRONMENT_MODIFICATION
      "PITLINK_BIN=set:${CMAKE_RUNTIME_OUTPUT_DIRECTORY};PATH=path_list_append:/usr/sbin")
  endforeach()
endif()

# Stand-ins for hardware that the kernel has no test driver for. They lie apart from the programs,
# so that `cam` is on nobody's path by accident.
pkg_check_modules(STANDIN REQUIRED IMPORTED_TARGET libavcodec libavutil)
add_library(pitlink-standin-v4l2 MODULE standins/preload.cpp standins/webcam.cpp standins/encoder.cpp)
target_link_libraries(pitlink-standin-v4l2 PRIVATE PkgConfig::STANDIN ${CMAKE_DL_LIBS})
add_executable(pitlink-standin-cam standins/cam.cpp)
target_link_libraries(pitlink-standin-cam PRIVATE pitlink_common_video)
set_target_properties(pitlink-standin-v4l2 PROPERTIES
  PREFIX "" OUTPUT_NAME v4l2 LIBRARY_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/bin/standins)
set_target_properties(pitlink-standin-cam PROPERTIES
  OUTPUT_NAME cam RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/bin/standins)
foreach(target pitlink-standin-v4l2 pitlink-standin-cam)
  # A sanitizer's own start-up calls what the preloaded library replaces.
  target_compile_options(${target} PRIVATE -O1 -fno-sanitize=all)
endforeach()

add_executable(pitlink-fwht-encode e2e/guest/fwht_encode.cpp)
target_link_libraries(pitlink-fwht-encode PRIVATE pitlink_common_video)

if(PITLINK_PIT)
  add_executable(pitlink-seek-bench bench/seek_bench.cpp)
  target_link_libraries(pitlink-seek-bench PRIVATE pitlink_pit_cli)

  # Its entry is compiled in every build, so that it is linted and cannot rot.
  add_library(pitlink_fuzz_entry OBJECT fuzz/fuzzer.cpp)
  target_include_directories(pitlink_fuzz_entry PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(pitlink_fuzz_entry PUBLIC pitlink_pit_cli)
endif()

if(PITLINK_SANITIZE MATCHES fuzzer)
  add_executable(pitlink-fuzzer fuzz/targets.cpp)
  target_link_libraries(pitlink-fuzzer PRIVATE pitlink_fuzz_entry -fsanitize=fuzzer)
endif()

foreach(subject sound picture frame)
  add_executable(pitlink-${subject}-bench bench/${subject}_bench.cpp)
  target_include_directories(pitlink-${subject}-bench PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(pitlink-${subject}-bench PRIVATE pitlink_car_daemon)
endforeach()

add_library(pitlink-instruction-counter MODULE bench/instruction_counter.cpp)
set_target_properties(pitlink-instruction-counter PROPERTIES
  PREFIX "" OUTPUT_NAME instruction-counter LIBRARY_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/bin)
