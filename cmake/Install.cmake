# What `cmake --install` installs, and the Debian package that `cpack` makes of it.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(CMAKE_PACKAGE_DIR ${CMAKE_INSTALL_LIBDIR}/cmake/microtan)
file(RELATIVE_PATH PKGCONFIG_TO_INCLUDE
  ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})

# The shared form of an internal library. It exports only what its public header declares.
function(microtan_public_library name summary)
  set(target microtan-${name})
  set(exports ${PROJECT_SOURCE_DIR}/packaging/exports.map)
  add_library(${target} SHARED $<TARGET_OBJECTS:${name}>)
  target_link_libraries(${target} PRIVATE $<TARGET_PROPERTY:${name},LINK_LIBRARIES>)
  target_include_directories(${target} INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  if(NOT APPLE)
    target_link_options(${target} PRIVATE LINKER:--version-script=${exports})
  endif()
  set_target_properties(${target} PROPERTIES
    EXPORT_NAME ${name} LINK_DEPENDS ${exports}
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
  install(TARGETS ${target} EXPORT microtan)

  configure_file(packaging/library.pc.in ${GENERATED_DIR}/${target}.pc @ONLY)
  install(FILES ${GENERATED_DIR}/${target}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()

microtan_public_library(tape "Writes and recovers Microtan 65 and BBC Micro tapes")
microtan_public_library(emu "Emulates the Tangerine Microtan 65")

write_basic_package_version_file(${GENERATED_DIR}/microtan-config-version.cmake
  COMPATIBILITY SameMajorVersion)
install(FILES ${GENERATED_DIR}/microtan-config-version.cmake DESTINATION ${CMAKE_PACKAGE_DIR})
install(EXPORT microtan NAMESPACE microtan:: FILE microtan-config.cmake
  DESTINATION ${CMAKE_PACKAGE_DIR})

# A file that `microtan ARGUMENT...` prints.
function(microtan_install_printed file folder)
  add_custom_command(OUTPUT ${GENERATED_DIR}/${file}
    COMMAND microtan ${ARGN} > ${GENERATED_DIR}/${file}
    DEPENDS microtan)
  add_custom_target(print_${file} ALL DEPENDS ${GENERATED_DIR}/${file})
  install(FILES ${GENERATED_DIR}/${file} DESTINATION ${folder})
endfunction()

microtan_install_printed(microtan.1 ${CMAKE_INSTALL_MANDIR}/man1 help --man)
microtan_install_printed(microtan.bash ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
  completion bash)
microtan_install_printed(microtan.fish ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d
  completion fish)
microtan_install_printed(_microtan ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions completion zsh)

install(TARGETS microtan)
install(DIRECTORY libtape/include/microtan emu/include/microtan TYPE INCLUDE)
install(DIRECTORY samples DESTINATION ${CMAKE_INSTALL_DATADIR}/microtan)
install(FILES ${PROJECT_BINARY_DIR}/web/microtan.html DESTINATION ${CMAKE_INSTALL_DATADIR}/microtan
  OPTIONAL) # if tools/web/build has made it
install(DIRECTORY docs TYPE DOC)
install(FILES README.md TYPE DOC)
install(FILES LICENSE TYPE DOC RENAME copyright)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The microtan contributors")
set(CPACK_PACKAGE_DESCRIPTION "Makes tapes, recovers programs from worn recordings, sends programs
over a serial line, and emulates the machine.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION otherosfs)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
include(CPack)
