# Turns each web file under tools, such as page.css, into the header "text/page.css.h", which
# holds it as the string page_css.

file(GLOB_RECURSE web_files CONFIGURE_DEPENDS tools/web/report/page.*)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${web_files})

foreach(web_file IN LISTS web_files)
  cmake_path(GET web_file FILENAME name)
  string(MAKE_C_IDENTIFIER ${name} identifier)
  file(READ ${web_file} text HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" text "${text}")
  file(CONFIGURE OUTPUT ${GENERATED_DIR}/text/${name}.h CONTENT [[
/* Generated from @name@. */
#pragma once

static const char @identifier@[] = "@text@";
]] @ONLY)
endforeach()
