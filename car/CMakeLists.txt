find_package(CLI11 REQUIRED)
find_package(tomlplusplus REQUIRED)
pkg_check_modules(CAR REQUIRED IMPORTED_TARGET libv4l2 libsystemd fftw3f libnl-route-3.0)

pitlink_layer(car/camera ON common/video PUBLIC PkgConfig::CAR)
pitlink_layer(car/config ON car/camera common/audio common/sensors common/wifi
  PRIVATE CLI11::CLI11 tomlplusplus::tomlplusplus)
pitlink_layer(car/stream ON common/net)
pitlink_layer(car/display ON car/config)
pitlink_layer(car/net ON car/config)
pitlink_layer(car/store ON car/config car/stream common/outing)
pitlink_layer(car/live ON car/store)
pitlink_layer(car/radio ON car/store)
pitlink_layer(car/sensors ON car/store)
pitlink_layer(car/system ON car/radio car/sensors PRIVATE tomlplusplus::tomlplusplus)
pitlink_layer(car/daemon ON car/display car/live car/net car/system)

# Without the checks for infinities, complex products are inlined and vectorised.
set_source_files_properties(radio/noise_canceller.cpp PROPERTIES COMPILE_OPTIONS "-O3;-fcx-limited-range")

set_source_files_properties(live/enhancer.cpp PROPERTIES COMPILE_OPTIONS -O3)

add_executable(pitlink-car main.cpp)
target_link_libraries(pitlink-car PRIVATE pitlink_car_daemon)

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
