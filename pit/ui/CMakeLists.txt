find_package(Qt5 REQUIRED COMPONENTS Widgets PrintSupport)
find_library(QCUSTOMPLOT QCustomPlot REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(pitlink_pit_ui STATIC ${sources})
pitlink_compile_by_folder(pitlink_pit_ui)
target_compile_definitions(pitlink_pit_ui PRIVATE QCUSTOMPLOT_USE_LIBRARY)
target_link_libraries(pitlink_pit_ui
  PUBLIC pitlink_pit
  PRIVATE Qt5::Widgets Qt5::PrintSupport ${QCUSTOMPLOT})
