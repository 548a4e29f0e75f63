# CaDiCaL: from the folder that is given, or else the system's, or else not at all.
#
# A guest's answers and output must not depend on the environment, and CaDiCaL reads it. So its `getenv` is
# renamed to a function that finds nothing (cadical.cpp), which can be done to its source and to an archive.

plsat_setting(PLSAT_CADICAL_SOURCE "" "A folder with the source of CaDiCaL 1.x, to build it from")

function(plsat_seal_cadical result)
  set(folder ${PROJECT_BINARY_DIR}/sealed_cadical)
  file(TIMESTAMP ${CADICAL_LIBRARY} changed)
  if(NOT EXISTS ${folder}/cadical.a OR NOT "${CADICAL_LIBRARY} ${changed}" STREQUAL "${PLSAT_SEALED_FROM}")
    file(REMOVE_RECURSE ${folder})
    file(MAKE_DIRECTORY ${folder})
    execute_process(COMMAND ${CMAKE_OBJCOPY} --redefine-sym getenv=pl_empty_environment ${CADICAL_LIBRARY} cadical.a
                    WORKING_DIRECTORY ${folder} OUTPUT_QUIET ERROR_QUIET)
    execute_process(COMMAND ${CMAKE_AR} x cadical.a WORKING_DIRECTORY ${folder} OUTPUT_QUIET ERROR_QUIET)
    set(PLSAT_SEALED_FROM "${CADICAL_LIBRARY} ${changed}" CACHE INTERNAL "")
  endif()
  file(GLOB objects ${folder}/*.o)
  set(${result} ${objects} PARENT_SCOPE)
endfunction()

if(PLSAT_CADICAL_SOURCE)
  get_filename_component(plsat_cadical_source ${PLSAT_CADICAL_SOURCE}/src ABSOLUTE BASE_DIR ${CMAKE_SOURCE_DIR})
  if(NOT EXISTS ${plsat_cadical_source}/cadical.hpp)
    message(FATAL_ERROR "${PLSAT_CADICAL_SOURCE} is not the source of CaDiCaL: it has no src/cadical.hpp")
  endif()
  file(GLOB plsat_cadical_files ${plsat_cadical_source}/*.cpp)
  list(FILTER plsat_cadical_files EXCLUDE REGEX "/(cadical|mobical|ccadical|ipasir)\\.cpp$")
  plsat_solver(plsat_cadical ${plsat_cadical_files})
  target_compile_definitions(plsat_cadical PRIVATE NBUILD $<$<BOOL:${WIN32}>:NUNLOCKED>) # it has no putc_unlocked
  file(CONFIGURE OUTPUT sealed_cadical.hpp CONTENT [[
#include <cstdlib>
#include <stdlib.h>
extern "C" char *pl_empty_environment(const char *name);
#define getenv pl_empty_environment
]])
  # Every file starts with these, and reading the second is a large part of compiling it.
  target_precompile_headers(plsat_cadical PRIVATE ${PROJECT_BINARY_DIR}/sealed_cadical.hpp
                            ${plsat_cadical_source}/internal.hpp)
  set_target_properties(plsat_cadical PROPERTIES DISABLE_PRECOMPILE_HEADERS OFF) # or a host's default would unseal it
  list(APPEND plsat_includes ${plsat_cadical_source})
  list(APPEND plsat_features PLSAT_HAVE_CADICAL PLSAT_CADICAL_SEALED)
  return()
endif()

plsat_find(CADICAL cadical.hpp cadical)
if(NOT CADICAL_FOUND)
  message(STATUS "plsat: building without CaDiCaL (Debian package: libcadical-dev)")
  return()
endif()

list(APPEND plsat_features PLSAT_HAVE_CADICAL)
if(CADICAL_LIBRARY MATCHES "\\.a$" AND CMAKE_OBJCOPY AND NOT APPLE AND NOT WIN32)
  plsat_seal_cadical(plsat_cadical_objects)
endif()
if(plsat_cadical_objects)
  list(APPEND plsat_solver_objects ${plsat_cadical_objects})
  list(APPEND plsat_features PLSAT_CADICAL_SEALED)
else()
  list(APPEND plsat_dependencies ${CADICAL_LIBRARY})
endif()
