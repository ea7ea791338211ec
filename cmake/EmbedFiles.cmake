# Writes OUTPUT, a source that holds the page's files from FOLDER. Run with cmake -P.
file(GLOB files ${FOLDER}/*.html ${FOLDER}/*.css ${FOLDER}/*.js ${FOLDER}/*.svg)
set(entries "")
foreach(file IN LISTS files)
  cmake_path(GET file FILENAME name)
  file(READ ${file} content)
  string(APPEND entries "    PageFile{\"${name}\", R\"page_file(${content})page_file\"},\n")
endforeach()
file(WRITE ${OUTPUT} "#include <array>

#include \"pit/web/page_files.h\"

std::span<const pitlink::pit::PageFile> pitlink::pit::page_files() {
  static const std::array kFiles{
${entries}  };
  return kFiles;
}
")
