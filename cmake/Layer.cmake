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

# Makes the current folder a library. Its headers are included as "folder/name.h", through a link
# that only its dependants see, so that an include against the layering fails to compile.
function(pitlink_layer target)
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME folder)
  set(root ${PROJECT_BINARY_DIR}/include/${target})
  file(MAKE_DIRECTORY ${root})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${root}/${folder} SYMBOLIC)
  add_library(${target} STATIC ${ARGN})
  target_include_directories(${target} PUBLIC ${root})
  pitlink_compile_by_folder(${target})
endfunction()
