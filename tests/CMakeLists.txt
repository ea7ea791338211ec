find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS proto/*.cpp common/*.cpp car/*.cpp)
set(libraries pitlink_car)
if(PITLINK_PIT)
  file(GLOB pit_sources CONFIGURE_DEPENDS pit/*.cpp)
  list(APPEND sources ${pit_sources})
  list(APPEND libraries pitlink_pit)
endif()

add_executable(pitlink-tests ${sources})
pitlink_compile_by_folder(pitlink-tests)
target_include_directories(pitlink-tests PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
# Optimising the test bodies would double their build time and gain nothing.
target_compile_options(pitlink-tests PRIVATE -O1)
target_link_libraries(pitlink-tests PRIVATE ${libraries} GTest::gmock_main rapidcheck)

if(PITLINK_PIT)
  add_executable(pitlink-seek-bench bench/seek_bench.cpp)
  target_link_libraries(pitlink-seek-bench PRIVATE pitlink_pit)
endif()

foreach(subject sound picture)
  add_executable(pitlink-${subject}-bench bench/${subject}_bench.cpp)
  target_include_directories(pitlink-${subject}-bench PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(pitlink-${subject}-bench PRIVATE pitlink_car)
endforeach()
