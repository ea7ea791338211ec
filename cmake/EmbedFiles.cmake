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

namespace pitlink::pit {

const std::array kFiles{
${entries}};

std::span<const PageFile> page_files() { return kFiles; }

}  // namespace pitlink::pit
")
