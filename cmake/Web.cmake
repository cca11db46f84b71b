# The web page, microtan.html: a WebAssembly module for each folder of tools/web/modules, and the
# page's own files. This takes the place of the native build when Wasi.cmake is the toolchain.

set(WEB_DIR ${PROJECT_SOURCE_DIR}/tools/web)

# tools/web/platform stands in for these libraries, and is compiled against their real headers.
foreach(header cJSON.h sha1.h sndfile.h zconf.h zlib.h)
  find_file(host_${header} ${header} REQUIRED PATH_SUFFIXES cjson
    PATHS /usr/include /usr/local/include /opt/homebrew/include)
  configure_file(${host_${header}} ${PROJECT_BINARY_DIR}/include/${header} COPYONLY)
endforeach()
include_directories(SYSTEM ${PROJECT_BINARY_DIR}/include)
# wasi-libc declares tmpfile only to warn that it has none.
set_source_files_properties(libtape/audio/byte_stream.c PROPERTIES
  COMPILE_OPTIONS -Wno-deprecated-declarations)
set(CMAKE_POSITION_INDEPENDENT_CODE OFF)
# Some of the shared options are for ELF. With one thread, errno needs no more than local-exec.
add_compile_options(-Qunused-arguments -ftls-model=local-exec)
# A long has 32 bits here, and code that is sound with either size may draw these.
add_compile_options(-Wno-error=sign-compare -Wno-error=conversion -Wno-error=sign-conversion
  -Wno-error=shorten-64-to-32)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS
  emu/*.c libtape/*.c tools/jobs/*.c
  tools/web/bridge/*.c tools/web/data/*.c tools/web/platform/*.c)
# A browser has no files to write and no programs to run, and decodes compressed sound itself.
list(FILTER sources EXCLUDE REGEX "/libtape/(api/.*|audio/(ffmpeg|mp3_part|writer)|base/output_file)\\.c$")
# Clang would carry a filter's samples from one turn of its loop to the next, and then fail to
# vectorise it. `signal_sources` is Compiler.cmake's.
set_property(SOURCE ${signal_sources} APPEND PROPERTY
  COMPILE_OPTIONS -mllvm -enable-load-in-loop-pre=false)
add_library(core OBJECT ${sources})
add_dependencies(core images_6502)

file(GLOB module_folders CONFIGURE_DEPENDS LIST_DIRECTORIES true ${WEB_DIR}/modules/*)
set(modules)
foreach(folder IN LISTS module_folders)
  cmake_path(GET folder FILENAME target)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.c)
  add_executable(${target} ${sources})
  target_link_libraries(${target} PRIVATE core)
  set_target_properties(${target} PROPERTIES SUFFIX .wasm)
  # With the stack first, an overflow traps, and cannot spoil the data. -O0 keeps clang from
  # running any wasm-opt that it finds.
  target_link_options(${target} PRIVATE -O0 -mexec-model=reactor
    LINKER:--stack-first,-z,stack-size=1048576,--strip-debug)
  include(${folder}/module.cmake OPTIONAL)
  list(APPEND modules ${target})
endforeach()

file(GLOB_RECURSE page_files CONFIGURE_DEPENDS
  ${WEB_DIR}/*.html ${WEB_DIR}/*.css ${WEB_DIR}/*.js samples/*.hex samples/*.bas)
add_custom_command(OUTPUT microtan.html
  COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DVERSION=${PROJECT_VERSION}
    "-DMODULES=${modules}" -DOUTPUT=microtan.html -P ${CMAKE_CURRENT_LIST_DIR}/WritePage.cmake
  DEPENDS ${modules} ${page_files} cmake/WritePage.cmake cmake/Bundle.cmake
  COMMENT "Writing microtan.html"
  VERBATIM)
add_custom_target(page ALL DEPENDS microtan.html)
