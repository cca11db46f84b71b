# Script: writes OUTPUT from tools/web/page/page.html, with the styles, the scripts, the samples and
# each of MODULES inside it. tools/web/engine/embedded.js finds them by their ids.

cmake_minimum_required(VERSION 3.22)
include(${CMAKE_CURRENT_LIST_DIR}/Bundle.cmake)

set(web ${ROOT}/tools/web)
set(embedded "")

macro(embed_file id path)
  execute_process(COMMAND base64 INPUT_FILE ${path} OUTPUT_VARIABLE text COMMAND_ERROR_IS_FATAL ANY)
  string(APPEND embedded "<script type=\"text/plain\" id=\"${id}\">${text}</script>\n")
endmacro()

foreach(module IN LISTS MODULES)
  embed_file(module-${module} ${module}.wasm)
endforeach()

file(GLOB samples ${ROOT}/samples/*.hex ${ROOT}/samples/*.bas)
foreach(sample IN LISTS samples)
  cmake_path(GET sample FILENAME name)
  embed_file(sample-${name} ${sample})
endforeach()

file(GLOB workers ${web}/workers/*.js)
foreach(worker IN LISTS workers)
  cmake_path(GET worker STEM name)
  bundle_script(${worker} text)
  string(APPEND embedded "<script type=\"text/plain\" id=\"worker-${name}\">${text}</script>\n")
endforeach()

bundle_styles(style ${web}/theme ${web}/widgets ${web}/viewer ${web}/page ${web}/views)
bundle_script(${web}/page/main.js script)

file(READ ${web}/page/page.html page)
string(CONFIGURE "${page}" page @ONLY)
file(WRITE ${OUTPUT}.new "${page}")
file(RENAME ${OUTPUT}.new ${OUTPUT})
