# Makes the header "text/report.html.h", which holds the page of `decode --report` as the string
# report_html. This file is also the script that writes it.

set(web ${CMAKE_CURRENT_LIST_DIR}/../tools/web)
cmake_path(NORMAL_PATH web)
set(style_folders ${web}/theme ${web}/widgets ${web}/viewer)

if(NOT CMAKE_SCRIPT_MODE_FILE)
  set(patterns ${style_folders} ${web}/report)
  list(TRANSFORM patterns APPEND /*)
  file(GLOB report_files CONFIGURE_DEPENDS ${patterns})
  set(REPORT_HEADER ${GENERATED_DIR}/text/report.html.h)
  add_custom_command(OUTPUT ${REPORT_HEADER}
    COMMAND ${CMAKE_COMMAND} -DVERSION=${PROJECT_VERSION} -DOUTPUT=${REPORT_HEADER}
      -P ${CMAKE_CURRENT_LIST_FILE}
    DEPENDS ${report_files} ${CMAKE_CURRENT_LIST_FILE} ${CMAKE_CURRENT_LIST_DIR}/Bundle.cmake
    COMMENT "Bundling the report's page"
    VERBATIM)
  return()
endif()

cmake_minimum_required(VERSION 3.22)
include(${CMAKE_CURRENT_LIST_DIR}/Bundle.cmake)
bundle_styles(style ${style_folders})
bundle_script(${web}/report/main.js script)
file(READ ${web}/report/report.html page)
string(CONFIGURE "${page}" page @ONLY)
string(HEX "${page}" page)
string(REGEX REPLACE "(..)" "\\\\x\\1" page "${page}")
file(WRITE ${OUTPUT} "/* Generated from report.html. */
#pragma once

static const char report_html[] = \"${page}\";
")
