# Joins web files for use inside one HTML file, so that building needs no Node.

# Appends the module, after any that it imports and that are not yet there, to the property
# bundle_text. Each keeps a scope of its own.
function(bundle_module path)
  get_property(done GLOBAL PROPERTY bundle_done)
  get_property(started GLOBAL PROPERTY bundle_started)
  if(path IN_LIST done)
    return()
  elseif(path IN_LIST started)
    message(FATAL_ERROR "${path} imports itself, by way of other modules")
  endif()
  set_property(GLOBAL APPEND PROPERTY bundle_started ${path})

  file(READ ${path} text)
  string(PREPEND text "\n")
  cmake_path(GET path PARENT_PATH folder)
  set(import_pattern "\nimport ({[^}]*}) from '([^']+)'")
  string(REGEX MATCHALL "${import_pattern}" imports "${text}")
  foreach(import IN LISTS imports)
    string(REGEX MATCH "${import_pattern}" import "${import}")
    string(REPLACE " as " ": " names "${CMAKE_MATCH_1}")
    cmake_path(ABSOLUTE_PATH CMAKE_MATCH_2 BASE_DIRECTORY ${folder} NORMALIZE OUTPUT_VARIABLE other)
    bundle_module(${other})
    bundle_name(${other} other_name)
    string(REPLACE "${import}" "\nconst ${names} = ${other_name}" text "${text}")
  endforeach()

  set(export_pattern "\nexport ((async function|function|const|class) ([A-Za-z0-9_]+))")
  string(REGEX MATCHALL "${export_pattern}" exports "${text}")
  list(TRANSFORM exports REPLACE ".* " "")
  list(JOIN exports ", " exports)
  string(REGEX REPLACE "${export_pattern}" "\n\\1" text "${text}")
  if(text MATCHES "\n(import|export)[ {][^\n]*|</script|<!--")
    message(FATAL_ERROR "${path}: this cannot be bundled: ${CMAKE_MATCH_0}")
  endif()

  bundle_name(${path} name)
  set_property(GLOBAL APPEND_STRING PROPERTY bundle_text
    "const ${name} = (() => {${text}return { ${exports} };\n})();\n\n")
  set_property(GLOBAL APPEND PROPERTY bundle_done ${path})
endfunction()

function(bundle_name path result)
  string(REGEX REPLACE ".*/tools/web/" "" path ${path})
  string(MAKE_C_IDENTIFIER ${path} name)
  set(${result} ${name} PARENT_SCOPE)
endfunction()

# One script from an ES module and all that it imports. Only these forms are known:
#
#     import { a, b as c } from './other.js';
#     export function, export async function, export const, export class
function(bundle_script entry result)
  set_property(GLOBAL PROPERTY bundle_text "'use strict';\n")
  set_property(GLOBAL PROPERTY bundle_done "")
  set_property(GLOBAL PROPERTY bundle_started "")
  bundle_module(${entry})
  get_property(text GLOBAL PROPERTY bundle_text)
  set(${result} "${text}" PARENT_SCOPE)
endfunction()

# One style sheet from every .css file under these folders, in their order.
function(bundle_styles result)
  set(text "")
  foreach(folder IN LISTS ARGN)
    file(GLOB_RECURSE sheets ${folder}/*.css)
    foreach(sheet IN LISTS sheets)
      file(READ ${sheet} rules)
      string(APPEND text "${rules}\n")
    endforeach()
  endforeach()
  set(${result} "${text}" PARENT_SCOPE)
endfunction()
