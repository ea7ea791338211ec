find_package(OpenSSL 3 REQUIRED)
find_package(spdlog REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(LIBAV REQUIRED IMPORTED_TARGET
  libavcodec libavformat libavutil libswresample libswscale)
pkg_check_modules(MEDIA REQUIRED IMPORTED_TARGET alsa libturbojpeg opus)
pkg_check_modules(AVAHI REQUIRED IMPORTED_TARGET avahi-client)
pkg_check_modules(NETLINK REQUIRED IMPORTED_TARGET libnl-genl-3.0)
find_library(LAME mp3lame REQUIRED)
find_library(YUV yuv REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
pitlink_layer(pitlink_common ${sources})
target_compile_definitions(pitlink_common PUBLIC
  ASIO_NO_DEPRECATED PITLINK_VERSION="${PROJECT_VERSION}")
target_link_libraries(pitlink_common
  PUBLIC pitlink_proto PkgConfig::LIBAV PkgConfig::AVAHI fmt::fmt Threads::Threads ${YUV}
  PRIVATE OpenSSL::SSL spdlog::spdlog PkgConfig::MEDIA PkgConfig::NETLINK ZLIB::ZLIB ${LAME})
