find_package(CLI11 REQUIRED)
pkg_check_modules(RTSP REQUIRED IMPORTED_TARGET gstreamer-rtsp-server-1.0 gstreamer-rtsp-1.0 gstreamer-app-1.0)
pkg_check_modules(DESKTOP REQUIRED IMPORTED_TARGET libpulse libsystemd xcb)

file(GLOB sources CONFIGURE_DEPENDS *.cpp cli/*.cpp control/*.cpp words/*.cpp
  data/*.cpp live/*.cpp net/*.cpp radio/*.cpp review/*.cpp share/*.cpp store/*.cpp)
list(REMOVE_ITEM sources ${CMAKE_CURRENT_SOURCE_DIR}/main.cpp)
pitlink_layer(pitlink_pit ${sources})
target_link_libraries(pitlink_pit PUBLIC pitlink_common PRIVATE CLI11::CLI11 PkgConfig::RTSP PkgConfig::DESKTOP)

add_subdirectory(ui)

add_executable(pitlink-pit main.cpp)
target_link_libraries(pitlink-pit PRIVATE pitlink_pit_ui)

pitlink_install_program(pitlink-pit pit "watch, talk to and review a race car")
install(FILES ui/pitlink-pit.desktop DESTINATION ${CMAKE_INSTALL_DATADIR}/applications COMPONENT pit)
install(FILES ui/pitlink-pit.svg
  DESTINATION ${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps COMPONENT pit)
install(DIRECTORY data/demo DESTINATION ${CMAKE_INSTALL_DATADIR}/pitlink COMPONENT pit)
