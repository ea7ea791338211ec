find_package(CLI11 REQUIRED)
find_package(tomlplusplus REQUIRED)
pkg_check_modules(CAR REQUIRED IMPORTED_TARGET libv4l2 libsystemd fftw3f libnl-route-3.0)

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

pitlink_install_program(pitlink-car car "stream and record a race car's cameras, radio and sensors")

foreach(file pitlink-car.service pitlink-wifi.service pitlink-can.service pitlink-stick.service set-up)
  configure_file(system/${file}.in ${file} @ONLY)
  if(file MATCHES service)
    install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${file} DESTINATION lib/systemd/system COMPONENT car)
  endif()
endforeach()
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/set-up system/mount-stick
  DESTINATION ${CMAKE_INSTALL_LIBEXECDIR}/pitlink COMPONENT car)
install(FILES system/60-pitlink.conf DESTINATION lib/sysctl.d COMPONENT car)
install(FILES system/modules.conf RENAME pitlink.conf DESTINATION lib/modules-load.d COMPONENT car)
install(FILES car.toml boards/epia-p700.toml boards/raspberry-pi.toml
  DESTINATION ${CMAKE_INSTALL_DATADIR}/pitlink COMPONENT car)
