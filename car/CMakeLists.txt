find_package(CLI11 REQUIRED)
find_package(tomlplusplus REQUIRED)
pkg_check_modules(CAR REQUIRED IMPORTED_TARGET libv4l2 libsystemd speexdsp)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(REMOVE_ITEM sources ${CMAKE_CURRENT_SOURCE_DIR}/main.cpp)
pitlink_layer(pitlink_car ${sources})
target_link_libraries(pitlink_car
  PUBLIC pitlink_common PkgConfig::CAR
  PRIVATE CLI11::CLI11 tomlplusplus::tomlplusplus)
# Without the checks for infinities, complex products are inlined and vectorised.
set_source_files_properties(radio/noise_canceller.cpp PROPERTIES COMPILE_OPTIONS "-O3;-fcx-limited-range")

set_source_files_properties(live/enhancer.cpp PROPERTIES COMPILE_OPTIONS -O3)

add_executable(pitlink-car main.cpp)
target_link_libraries(pitlink-car PRIVATE pitlink_car)

install(TARGETS pitlink-car COMPONENT car)
install(FILES car.toml DESTINATION ${CMAKE_INSTALL_DATADIR}/pitlink COMPONENT car)
