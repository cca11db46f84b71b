cmake_minimum_required(VERSION 3.22)
project(microtan VERSION 1.0.0 LANGUAGES C
  DESCRIPTION "Cassette and serial toolchain for the Tangerine Microtan 65")

option(MICROTAN_TESTS "Build the tests" ON)
option(MICROTAN_WERROR "Treat warnings as errors" OFF)
option(MICROTAN_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(MICROTAN_FUZZ "Build the libFuzzer harnesses (needs clang; implies the sanitizers)" OFF)

include(cmake/Compiler.cmake)
include(cmake/Images6502.cmake)

if(CMAKE_SYSTEM_PROCESSOR STREQUAL "wasm32")
  include(cmake/Web.cmake)
  return()
endif()

include(cmake/CommandTable.cmake)
include(cmake/Report.cmake)

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(TAPE_NEEDS REQUIRED IMPORTED_TARGET sndfile libmpg123 zlib)
pkg_check_modules(TOOLS_NEEDS REQUIRED IMPORTED_TARGET
  libcjson libmd libpng libserialport ncursesw portaudio-2.0 samplerate)
# ncurses would lower the level of POSIX that Compiler.cmake asks for.
set_property(TARGET PkgConfig::TOOLS_NEEDS PROPERTY INTERFACE_COMPILE_OPTIONS "")

# A static library of every C file under a folder.
function(microtan_library name folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.c)
  list(REMOVE_ITEM sources ${PROJECT_SOURCE_DIR}/tools/cli/main.c)
  list(FILTER sources EXCLUDE REGEX "/tools/web/(bridge|modules|platform)/") # see cmake/Web.cmake
  if(NOT sources)
    file(CONFIGURE OUTPUT ${name}_empty.c CONTENT "typedef int empty;\n")
    set(sources ${PROJECT_BINARY_DIR}/${name}_empty.c)
  endif()
  add_library(${name} STATIC ${sources})
  add_dependencies(${name} images_6502)
endfunction()

microtan_library(tape libtape)
target_link_libraries(tape PUBLIC PkgConfig::TAPE_NEEDS Threads::Threads m)

microtan_library(emu emu)
target_link_libraries(emu PUBLIC m)

microtan_library(tools tools)
target_sources(tools PRIVATE ${COMMAND_TABLE} ${REPORT_HEADER})
target_link_libraries(tools PUBLIC tape emu PkgConfig::TOOLS_NEEDS ${CMAKE_DL_LIBS})

add_executable(microtan tools/cli/main.c)
target_link_libraries(microtan PRIVATE tools)

include(cmake/Install.cmake)

if(MICROTAN_TESTS)
  enable_testing()
  include(cmake/Tests.cmake)
endif()
