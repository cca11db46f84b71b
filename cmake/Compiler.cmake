# The language, warnings and instrumentation that every target shares.

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()
# Assertions stay in: stopping is better than reporting a wrong byte as good.
set(CMAKE_C_FLAGS_RELEASE "-O2")
set(CMAKE_C_FLAGS_RELWITHDEBINFO "-O2 -g")

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# The same objects make the program and the shared libraries, at no cost in inlining.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
if(NOT APPLE) # the option is for ELF
  add_compile_options(-fno-semantic-interposition)
endif()

set(GENERATED_DIR ${PROJECT_BINARY_DIR}/generated)
include_directories(${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/libtape/include
  ${PROJECT_SOURCE_DIR}/emu/include ${GENERATED_DIR})
add_compile_definitions(_XOPEN_SOURCE=700 _DEFAULT_SOURCE _FILE_OFFSET_BITS=64
  MICROTAN_VERSION="${PROJECT_VERSION}")
if(APPLE)
  # There _XOPEN_SOURCE alone hides cfmakeraw, CRTSCTS and flock.
  add_compile_definitions(_DARWIN_C_SOURCE)
endif()

add_compile_options(-Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wvla
  -Wno-missing-field-initializers -fno-math-errno)
# No fused multiply-add, so that the decoder rounds alike whichever instructions it is given.
add_compile_options(-ffp-contract=off)

# The receiver's inner loops are plain C, and it takes these options to make vector code of them.
file(GLOB signal_sources CONFIGURE_DEPENDS libtape/dsp/*.c libtape/demod/*.c
  libtape/audio/sndfile_part.c
  libtape/recover/carrier_log.c libtape/recover/data_detector.c libtape/recover/sample_batch.c)
set_source_files_properties(${signal_sources} PROPERTIES
  COMPILE_OPTIONS "$<$<CONFIG:Release,RelWithDebInfo>:-O3>;-fno-trapping-math")

option(MICROTAN_WIDE_VECTORS "Also compile the inner loops for AVX2 and AVX-512, chosen at run time" ON)
if(MICROTAN_WIDE_VECTORS)
  add_compile_definitions(MICROTAN_WIDE_VECTORS)
endif()

if(MICROTAN_WERROR)
  add_compile_options(-Werror)
endif()

if(MICROTAN_SANITIZE OR MICROTAN_FUZZ)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  add_compile_options(${sanitizers} -g1 -fno-omit-frame-pointer)
  add_link_options(${sanitizers})
endif()
if(MICROTAN_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()
