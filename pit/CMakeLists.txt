if(PITLINK_SANITIZE MATCHES "^address")
  # This halves the time to compile the pit, whose heavy work is in libraries and lower layers.
  add_compile_options(-O0)
endif()

find_package(CLI11 REQUIRED)
pkg_check_modules(RTSP REQUIRED IMPORTED_TARGET gstreamer-rtsp-server-1.0 gstreamer-rtsp-1.0 gstreamer-app-1.0)
pkg_check_modules(PAGE REQUIRED IMPORTED_TARGET libmicrohttpd libsrtp2 libqrencode gstreamer-sdp-1.0 openssl)
pkg_check_modules(DESKTOP REQUIRED IMPORTED_TARGET libpulse libsystemd xcb)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
file(GLOB_RECURSE window_sources CONFIGURE_DEPENDS ui/*.cpp)
list(REMOVE_ITEM sources ${window_sources} ${CMAKE_CURRENT_SOURCE_DIR}/main.cpp)

file(GLOB page_files CONFIGURE_DEPENDS web/page/*)
set(embed ${PROJECT_SOURCE_DIR}/cmake/EmbedFiles.cmake)
set(embedded ${CMAKE_CURRENT_BINARY_DIR}/page/page_files.cpp)
add_custom_command(OUTPUT ${embedded} DEPENDS ${page_files} ${embed} VERBATIM
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${CMAKE_CURRENT_SOURCE_DIR}/web/page -DOUTPUT=${embedded} -P ${embed})
add_custom_target(pitlink-page-files DEPENDS ${embedded})

pitlink_layer(pitlink_pit ${sources} ${embedded})
add_dependencies(pitlink_pit pitlink-page-files)
target_link_libraries(pitlink_pit PUBLIC pitlink_common PRIVATE CLI11::CLI11 PkgConfig::RTSP PkgConfig::DESKTOP PkgConfig::PAGE)

find_package(ZLIB REQUIRED)
target_link_libraries(pitlink_pit PRIVATE ZLIB::ZLIB)
# Without its library, a feed's option says so.
pkg_check_modules(MQTT IMPORTED_TARGET libmosquitto)
pkg_check_modules(INFLUX IMPORTED_TARGET libcurl)
foreach(feed MQTT INFLUX)
  if(${feed}_FOUND)
    target_link_libraries(pitlink_pit PRIVATE PkgConfig::${feed})
    set(PITLINK_HAS_${feed} ON)
  endif()
endforeach()
configure_file(feeds/libraries.h.in ${PROJECT_BINARY_DIR}/include/pitlink_pit/feed_libraries.h)

add_subdirectory(ui)

add_executable(pitlink-pit main.cpp)
target_link_libraries(pitlink-pit PRIVATE pitlink_pit_ui)

pitlink_install_program(pitlink-pit pit "watch, talk to and review a race car")
install(FILES ui/pitlink-pit.desktop DESTINATION ${CMAKE_INSTALL_DATADIR}/applications COMPONENT pit)
install(FILES ui/pitlink-pit.svg
  DESTINATION ${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps COMPONENT pit)
install(DIRECTORY data/demo DESTINATION ${CMAKE_INSTALL_DATADIR}/pitlink COMPONENT pit)

foreach(file pitlink-pit.service pitlink-hotspot.service set-up-box)
  configure_file(box/${file}.in ${file} @ONLY)
endforeach()
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/pitlink-pit.service ${CMAKE_CURRENT_BINARY_DIR}/pitlink-hotspot.service
  DESTINATION lib/systemd/system COMPONENT pit)
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/set-up-box DESTINATION ${CMAKE_INSTALL_LIBEXECDIR}/pitlink COMPONENT pit)
install(FILES box/pit-box.conf DESTINATION ${CMAKE_INSTALL_DATADIR}/pitlink COMPONENT pit)
