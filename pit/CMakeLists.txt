if(PITLINK_SANITIZE MATCHES "^address")
  # This halves the time to compile the pit, whose heavy work is in libraries and lower layers.
  add_compile_options(-O0)
endif()

find_package(CLI11 REQUIRED)
pkg_check_modules(RTSP REQUIRED IMPORTED_TARGET gstreamer-rtsp-server-1.0 gstreamer-rtsp-1.0 gstreamer-app-1.0)
pkg_check_modules(PAGE REQUIRED IMPORTED_TARGET libmicrohttpd libsrtp2 libqrencode gstreamer-sdp-1.0 openssl)
pkg_check_modules(DESKTOP REQUIRED IMPORTED_TARGET libpulse libsystemd xcb)
pkg_check_modules(ARCHIVE REQUIRED IMPORTED_TARGET libarchive libzstd)
pkg_check_modules(GLIB REQUIRED IMPORTED_TARGET glib-2.0)
find_package(ICU REQUIRED COMPONENTS uc)
find_package(ZLIB REQUIRED)
find_package(Qt5 REQUIRED COMPONENTS Widgets PrintSupport)
find_library(QCUSTOMPLOT QCustomPlot REQUIRED)

pitlink_layer(pit/desktop ON common/audio PRIVATE PkgConfig::DESKTOP)

pitlink_layer(pit/live/net ON pit/desktop common/outing common/wifi)
pitlink_layer(pit/live/picture ON common/net common/video)
pitlink_layer(pit/live/radio ON common/audio)
pitlink_layer(pit/live/store ON common/outing)
pitlink_layer(pit/live/sensors ON pit/live/net common/telemetry/channels)

pitlink_layer(pit/outings/footage ON pit/live/store common/words PUBLIC PkgConfig::ARCHIVE)
pitlink_layer(pit/outings/data ON pit/outings/footage common/telemetry/channels)
pitlink_layer(pit/outings/formats ON pit/outings/data
  PUBLIC PkgConfig::GLIB PRIVATE ICU::uc ZLIB::ZLIB)
pitlink_layer(pit/outings/layouts ON pit/outings/data)
pitlink_layer(pit/outings/open ON pit/outings/formats pit/outings/layouts)
pitlink_layer(pit/outings/analysis ON pit/outings/open)

pitlink_layer(pit/share/streams ON common/outing PRIVATE PkgConfig::RTSP)
pitlink_layer(pit/share/rtc ON pit/share/streams PRIVATE PkgConfig::PAGE)
pitlink_layer(pit/share/feeds ON pit/outings/formats)

pitlink_layer(pit/control ON pit/live/picture pit/live/radio pit/live/sensors
  pit/outings/analysis pit/share/streams pit/share/feeds PRIVATE ICU::uc)
pitlink_layer(pit/words ON pit/control)

pitlink_layer(pit/web ON pit/words pit/share/rtc PRIVATE PkgConfig::PAGE)
pitlink_layer(pit/cli ON pit/web PRIVATE CLI11::CLI11)
pitlink_layer(pit/ui ON pit/cli PRIVATE Qt5::Widgets Qt5::PrintSupport ${QCUSTOMPLOT})
target_compile_definitions(pitlink_pit_ui PRIVATE QCUSTOMPLOT_USE_LIBRARY)

file(GLOB page_files CONFIGURE_DEPENDS web/page/*)
set(embed ${PROJECT_SOURCE_DIR}/cmake/EmbedFiles.cmake)
set(embedded ${CMAKE_CURRENT_BINARY_DIR}/page/page_files.cpp)
add_custom_command(OUTPUT ${embedded} DEPENDS ${page_files} ${embed} VERBATIM
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${CMAKE_CURRENT_SOURCE_DIR}/web/page -DOUTPUT=${embedded} -P ${embed})
add_custom_target(pitlink-page-files DEPENDS ${embedded})

target_sources(pitlink_pit_web PRIVATE ${embedded})
add_dependencies(pitlink_pit_web pitlink-page-files)

# Without its library, a feed's option says so.
pkg_check_modules(MQTT IMPORTED_TARGET libmosquitto)
pkg_check_modules(INFLUX IMPORTED_TARGET libcurl)
foreach(feed MQTT INFLUX)
  if(${feed}_FOUND)
    target_link_libraries(pitlink_pit_share_feeds PRIVATE PkgConfig::${feed})
    set(PITLINK_HAS_${feed} ON)
  endif()
endforeach()
configure_file(share/feeds/libraries.h.in
  ${PROJECT_BINARY_DIR}/include/pitlink_pit_share_feeds/feed_libraries.h)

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
