find_package(ICU REQUIRED COMPONENTS uc i18n)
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

pitlink_layer(common/sys ON proto
  PUBLIC PkgConfig::LIBAV fmt::fmt Threads::Threads PRIVATE OpenSSL::Crypto spdlog::spdlog ICU::uc ICU::i18n)
target_compile_definitions(pitlink_common_sys PUBLIC
  ASIO_NO_DEPRECATED PITLINK_VERSION="${PROJECT_VERSION}")
pitlink_layer(common/words ON common/sys)
pitlink_layer(common/net ON common/sys PUBLIC PkgConfig::AVAHI PRIVATE OpenSSL::SSL)
pitlink_layer(common/audio ON common/net PRIVATE PkgConfig::MEDIA ${LAME})
pitlink_layer(common/video ON common/sys PUBLIC ${YUV} PRIVATE PkgConfig::MEDIA)
pitlink_layer(common/wifi ON common/sys PRIVATE PkgConfig::NETLINK)
pitlink_layer(common/sensors ON common/sys PRIVATE ZLIB::ZLIB)
pitlink_layer(common/outing ON common/audio common/video common/sensors)

pitlink_layer(common/telemetry/signals ON common/words common/sensors)
pitlink_layer(common/telemetry/timing ON common/words common/sensors)
pitlink_layer(common/telemetry/math ON common/telemetry/signals common/telemetry/timing)
pitlink_layer(common/telemetry/channels ON common/telemetry/math)
