# CaDiCaL: from the folder that is given, or else the system's, or else not at all.
#
# A guest's answers and output must not depend on the environment, and CaDiCaL reads it. So its `getenv` is
# renamed to a function that finds nothing (cadical.cpp), which can be done to its source and to an archive.

plsat_setting(PLSAT_CADICAL_SOURCE "" "A folder with the source of CaDiCaL 1.3 or later, to build it from")

# plsat counts conflicts through CaDiCaL's Learner, which the versions before 1.3 lack.
function(plsat_has_learner folder result)
  file(STRINGS ${folder}/cadical.hpp found REGEX "connect_learner" LIMIT_COUNT 1)
  string(COMPARE NOTEQUAL "${found}" "" found)
  set(${result} ${found} PARENT_SCOPE)
endfunction()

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
  plsat_has_learner(${plsat_cadical_source} plsat_cadical_fits)
  if(NOT plsat_cadical_fits)
    message(FATAL_ERROR "The CaDiCaL in ${PLSAT_CADICAL_SOURCE} has no connect_learner; use version 1.3 or later")
  endif()
  file(GLOB plsat_cadical_files ${plsat_cadical_source}/*.cpp ${plsat_cadical_source}/*.c) # C from version 2.2 on
  list(FILTER plsat_cadical_files EXCLUDE REGEX "/(cadical|mobical|ccadical|ipasir)\\.cpp$")
  plsat_solver(plsat_cadical ${plsat_cadical_files})
  # Windows has no putc_unlocked. Many systems have no closefrom, which only serves to run a compressor.
  target_compile_definitions(plsat_cadical PRIVATE NBUILD NCLOSEFROM $<$<BOOL:${WIN32}>:NUNLOCKED>)
  file(CONFIGURE OUTPUT sealed_cadical.hpp CONTENT [[
#include <cstdlib>
#include <stdlib.h>
extern "C" char *pl_empty_environment(const char *name);
#define getenv pl_empty_environment
#include "@plsat_cadical_source@/internal.hpp"
]] @ONLY)
  # Every C++ file starts with this, and reading internal.hpp is a large part of compiling it.
  target_precompile_headers(plsat_cadical PRIVATE $<$<COMPILE_LANGUAGE:CXX>:${PROJECT_BINARY_DIR}/sealed_cadical.hpp>)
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
plsat_has_learner(${CADICAL_INCLUDE_DIR} plsat_cadical_fits)
if(NOT plsat_cadical_fits)
  message(STATUS "plsat: building without CaDiCaL, since the one in ${CADICAL_INCLUDE_DIR} is older than 1.3")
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
