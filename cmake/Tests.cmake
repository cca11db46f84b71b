# Finds the tests by their file names:
#
#     tests/AREA/test_NAME.c     cmocka; the target is test_AREA_NAME and the test AREA/NAME
#     tests/AREA/*.c             the other C files are helpers of that area's tests
#     tests/AREA/test_NAME.sh    bash; the test is AREA/NAME.sh
#     tests/web/test_NAME.js     node:test, on the page in Chromium; the test is web/NAME
#     tests/fuzz/fuzz_NAME.c     libFuzzer; the target is fuzz_NAME, and the test fuzz/NAME
#                                replays tests/fuzz/corpus/NAME

pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

set(TEST_PROGRAM_DIR ${PROJECT_BINARY_DIR}/tests)

file(GLOB support_sources CONFIGURE_DEPENDS tests/support/*.c)
add_library(support STATIC ${support_sources})
target_link_libraries(support PUBLIC tools PkgConfig::CMOCKA)
target_compile_definitions(support PRIVATE
  SOURCE_DIR="${PROJECT_SOURCE_DIR}" PROGRAM_PATH="$<TARGET_FILE:microtan>")

# A test that sees neither the user's home nor their firmware.
function(microtan_test name)
  add_test(NAME ${name} COMMAND ${ARGN})
  set(home ${TEST_PROGRAM_DIR}/home/${name})
  set_tests_properties(${name} PROPERTIES
    SKIP_RETURN_CODE 77
    TIMEOUT 600
    ENVIRONMENT "HOME=${home};XDG_DATA_HOME=${home}/data;MICROTAN_BUILD=${PROJECT_BINARY_DIR}"
    ENVIRONMENT_MODIFICATION "MICROTAN_FIRMWARE=unset:")
endfunction()

function(microtan_test_program target)
  add_executable(${target} ${ARGN})
  set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${TEST_PROGRAM_DIR})
  target_link_libraries(${target} PRIVATE support)
endfunction()

function(microtan_test_area area)
  file(GLOB helpers CONFIGURE_DEPENDS tests/${area}/*.c)
  set(programs ${helpers})
  list(FILTER programs INCLUDE REGEX "/test_[^/]*$")
  list(FILTER helpers EXCLUDE REGEX "/test_[^/]*$")
  if(helpers)
    add_library(helpers_${area} STATIC ${helpers})
    target_link_libraries(helpers_${area} PUBLIC support)
  endif()
  foreach(source IN LISTS programs)
    string(REGEX REPLACE ".*/test_(.*)\\.c$" "\\1" name ${source})
    microtan_test_program(test_${area}_${name} ${source})
    if(helpers)
      target_link_libraries(test_${area}_${name} PRIVATE helpers_${area})
    endif()
    microtan_test(${area}/${name} test_${area}_${name})
  endforeach()

  file(GLOB scripts CONFIGURE_DEPENDS tests/${area}/test_*.sh)
  foreach(script IN LISTS scripts)
    string(REGEX REPLACE ".*/test_" "" name ${script})
    microtan_test(${area}/${name} bash ${script})
  endforeach()
endfunction()

file(GLOB_RECURSE test_files CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/tests
  tests/test_*.c tests/test_*.sh)
list(TRANSFORM test_files REPLACE "/.*" "" OUTPUT_VARIABLE areas)
list(REMOVE_DUPLICATES areas)
if(MICROTAN_SANITIZE)
  # An instrumented build can neither run under a cap on memory nor link into a plain program.
  list(REMOVE_ITEM areas install limits)
endif()
foreach(area IN LISTS areas)
  microtan_test_area(${area})
endforeach()

# The page holds no native code for a sanitizer to watch.
if(NOT MICROTAN_SANITIZE)
  file(GLOB page_tests CONFIGURE_DEPENDS tests/web/test_*.js)
  foreach(script IN LISTS page_tests)
    string(REGEX REPLACE ".*/test_(.*)\\.js$" "\\1" name ${script})
    microtan_test(web/${name} bash ${PROJECT_SOURCE_DIR}/tests/web/run ${script})
  endforeach()
endif()

file(GLOB harnesses CONFIGURE_DEPENDS tests/fuzz/fuzz_*.c)
add_library(fuzz_replay OBJECT tests/fuzz/replay.c)
foreach(source IN LISTS harnesses)
  string(REGEX REPLACE ".*/fuzz_(.*)\\.c$" "\\1" name ${source})
  microtan_test_program(fuzz_${name} ${source})
  if(MICROTAN_FUZZ)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  else()
    target_link_libraries(fuzz_${name} PRIVATE fuzz_replay)
    microtan_test(fuzz/${name} fuzz_${name} ${PROJECT_SOURCE_DIR}/tests/fuzz/corpus/${name})
  endif()
endforeach()
# This harness makes its tapes with the wear simulator.
target_link_libraries(fuzz_decoder PRIVATE helpers_receiver)

# The install test builds this for itself. A target here gives the linter its flags.
add_library(released_client OBJECT EXCLUDE_FROM_ALL tests/install/release-1.0/client.c)
target_include_directories(released_client SYSTEM PRIVATE tests/install/release-1.0)

# Likewise for the C that only tools/web/build compiles.
file(GLOB_RECURSE page_sources CONFIGURE_DEPENDS
  tools/web/bridge/*.c tools/web/modules/*.c tools/web/platform/*.c)
add_library(page_code OBJECT EXCLUDE_FROM_ALL ${page_sources})
target_link_libraries(page_code PRIVATE tools)
