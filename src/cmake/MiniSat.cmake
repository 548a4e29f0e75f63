# MiniSat 2.2: from the folder that is given, or else the system's, or else the authors' release.

plsat_setting(PLSAT_MINISAT_SOURCE "" "A folder with the source of MiniSat 2.2 or of stp/minisat, to build it from")
plsat_setting(PLSAT_MINISAT_URL http://minisat.se/downloads/minisat-2.2.0.tar.gz
              "Where MiniSat is downloaded from, if there is no other")
plsat_setting(PLSAT_MINISAT_SHA256 92957d851cdc3baddfe07b5fc80ed5a0237c489d0c52ae72f62844b3b46d7808
              "The hash that the download must have")

function(plsat_download_minisat result)
  set(folder ${PROJECT_BINARY_DIR}/minisat_${PLSAT_MINISAT_SHA256})
  if(NOT EXISTS ${folder})
    message(STATUS "plsat: downloading ${PLSAT_MINISAT_URL}")
    file(DOWNLOAD ${PLSAT_MINISAT_URL} ${folder}.tar.gz STATUS status INACTIVITY_TIMEOUT 60)
    list(POP_FRONT status failed)
    if(NOT failed)
      file(SHA256 ${folder}.tar.gz hash)
      set(status "its SHA-256 is ${hash}, not ${PLSAT_MINISAT_SHA256}")
    endif()
    if(failed OR NOT hash STREQUAL PLSAT_MINISAT_SHA256)
      message(FATAL_ERROR "plsat needs MiniSat, and could not get ${PLSAT_MINISAT_URL}: ${status}. "
                          "Install it (Debian package: minisat), or set PLSAT_MINISAT_SOURCE to its source.")
    endif()
    file(ARCHIVE_EXTRACT INPUT ${folder}.tar.gz DESTINATION ${folder})
  endif()
  file(GLOB top ${folder}/*)
  set(${result} ${top} PARENT_SCOPE)
endfunction()

# Copies the solver's own files, mended for today's compilers. The given folder is left as it is.
function(plsat_copy_minisat from to)
  if(EXISTS ${from}/minisat/core/Solver.cc)
    set(from ${from}/minisat)
  elseif(NOT EXISTS ${from}/core/Solver.cc)
    message(FATAL_ERROR "${from} is not the source of MiniSat: it has no core/Solver.cc")
  endif()

  file(GLOB files RELATIVE ${from} ${from}/core/Solver* ${from}/mtl/*.h ${from}/utils/Options.h)
  foreach(file IN LISTS files)
    file(READ ${from}/${file} code)
    string(REGEX REPLACE "#include \"(core|mtl|utils)/" "#include \"minisat/\\1/" code "${code}")
    string(REGEX REPLACE "\"(PRI[a-z]64)" "\" \\1" code "${code}")
    # A friend may have no default argument.
    string(REPLACE "friend Lit mkLit(Var var, bool sign = false)" "friend Lit mkLit(Var var, bool sign)" code "${code}")
    string(REPLACE "(Var var, bool sign) {" "(Var var, bool sign = false) {" code "${code}")
    # The later interface asks the system for time and memory, but only to print statistics, which plsat never does.
    string(REPLACE "#include \"minisat/utils/System.h\""
           "static inline double cpuTime() { return 0; } static inline double memUsedPeak() { return 0; }" code "${code}")
    file(CONFIGURE OUTPUT ${to}/minisat/${file} CONTENT "@code@" @ONLY)
  endforeach()
endfunction()

# MiniSat's headers include its parser, which needs zlib's header, but only its command line uses the parser.
# This header is found first, so that zlib stays optional.
file(CONFIGURE OUTPUT minisat_parser/minisat/utils/ParseUtils.h
     CONTENT "namespace Minisat { inline bool match(const char *&, const char *) { return false; } }\n")
list(APPEND plsat_includes ${PROJECT_BINARY_DIR}/minisat_parser)

if(NOT PLSAT_MINISAT_SOURCE)
  plsat_find(MINISAT minisat/core/Solver.h minisat)
endif()
if(NOT PLSAT_MINISAT_SOURCE AND MINISAT_FOUND)
  list(APPEND plsat_dependencies ${MINISAT_LIBRARY})
  return()
endif()

if(PLSAT_MINISAT_SOURCE)
  get_filename_component(plsat_minisat_source ${PLSAT_MINISAT_SOURCE} ABSOLUTE BASE_DIR ${CMAKE_SOURCE_DIR})
else()
  plsat_download_minisat(plsat_minisat_source)
endif()
plsat_copy_minisat(${plsat_minisat_source} ${PROJECT_BINARY_DIR}/minisat_source)
list(APPEND plsat_includes ${PROJECT_BINARY_DIR}/minisat_source)
plsat_solver(plsat_minisat ${PROJECT_BINARY_DIR}/minisat_source/minisat/core/Solver.cc)
target_include_directories(plsat_minisat PRIVATE ${PROJECT_BINARY_DIR}/minisat_parser
                           ${PROJECT_BINARY_DIR}/minisat_source)
