# Compiles each folder's sources as one unit. Nearly all of the time goes on library headers, so
# this is several times faster; the price is that file-local names must differ within a folder.
function(pitlink_compile_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${PITLINK_UNITY} UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()

# pitlink_layer(pit/live/net ON LAYER... [PUBLIC LIBRARY...] [PRIVATE LIBRARY...])
#
# Makes a folder the library pitlink_pit_live_net. Its headers are reached through a link that only
# the layers on top of it see, so an include against the order fails to compile. A layer can stand
# only on those declared before it, so there is no circle.
function(pitlink_layer folder)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" "" "ON;PUBLIC;PRIVATE")
  string(REPLACE / _ target pitlink_${folder})
  set(root ${PROJECT_BINARY_DIR}/include/${target})
  cmake_path(GET folder PARENT_PATH parent)
  file(MAKE_DIRECTORY ${root}/${parent})
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${root}/${folder} SYMBOLIC)

  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/*.cpp)
  add_library(${target} STATIC ${sources})
  target_include_directories(${target} PUBLIC ${root})
  foreach(lower IN LISTS layer_ON)
    string(REPLACE / _ lower_target pitlink_${lower})
    if(NOT TARGET ${lower_target} OR lower STREQUAL folder)
      message(FATAL_ERROR "${folder} cannot stand on ${lower}, which is not below it")
    endif()
    target_link_libraries(${target} PUBLIC ${lower_target})
  endforeach()
  target_link_libraries(${target} PUBLIC ${layer_PUBLIC} PRIVATE ${layer_PRIVATE})
  pitlink_compile_by_folder(${target})
endfunction()
