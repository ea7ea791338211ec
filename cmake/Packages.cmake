# The two Debian packages. The libraries that each needs are read from its program.
set(CPACK_GENERATOR DEB)
set(CPACK_DEB_COMPONENT_INSTALL ON)
# Unless it is told, CPack takes a lone component for the whole project, and leaves out its scripts.
set(CPACK_COMPONENTS_ALL car)
if(PITLINK_PIT)
  list(APPEND CPACK_COMPONENTS_ALL pit)
endif()
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The Pitlink project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Live video and radio between a race car and its pit")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
# As in 0.3.0-debian13, since each system's package needs that system's libraries.
cmake_host_system_information(RESULT system QUERY DISTRIB_INFO)
set(CPACK_DEBIAN_PACKAGE_RELEASE ${system_ID}${system_VERSION_ID})
set(CPACK_DEBIAN_PACKAGE_SECTION video)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)

set(CPACK_DEBIAN_CAR_PACKAGE_NAME pitlink-car)
set(CPACK_DEBIAN_CAR_DESCRIPTION "The daemon in the car, which streams and records from boot.")
set(CPACK_DEBIAN_CAR_PACKAGE_DEPENDS
  "systemd, udev, passwd, iw, wireless-regdb, iproute2, wpasupplicant, dnsmasq-base")
set(CPACK_DEBIAN_CAR_PACKAGE_RECOMMENDS "avahi-daemon, alsa-utils, libcamera-tools, libcamera-ipa")
file(GLOB CPACK_DEBIAN_CAR_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_LIST_DIR}/deb/car/*)

set(CPACK_DEBIAN_PIT_PACKAGE_NAME pitlink-pit)
set(CPACK_DEBIAN_PIT_DESCRIPTION "The engineer's window and the team's page: picture, radio, data and review.")
set(CPACK_DEBIAN_PIT_PACKAGE_DEPENDS
  "gstreamer1.0-plugins-base, gstreamer1.0-plugins-good, libasound2-plugins, fonts-dejavu-core, hicolor-icon-theme, passwd")
set(CPACK_DEBIAN_PIT_PACKAGE_RECOMMENDS "ca-certificates, avahi-daemon")
# For a pit box that hosts the Wi-Fi.
set(CPACK_DEBIAN_PIT_PACKAGE_SUGGESTS "iw, wireless-regdb, iproute2, wpasupplicant, dnsmasq-base")
file(GLOB CPACK_DEBIAN_PIT_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_LIST_DIR}/deb/pit/*)

include(CPack)
