# Finds what plsat links with. It is listed in `plsat_dependencies`, with `plsat_includes` and `plsat_features`.

# Sets `name`_FOUND.
macro(plsat_find name header)
  find_path(${name}_INCLUDE_DIR ${header})
  find_library(${name}_LIBRARY NAMES ${ARGN})
  set(${name}_FOUND OFF)
  if(${name}_INCLUDE_DIR AND ${name}_LIBRARY)
    set(${name}_FOUND ON)
    list(APPEND plsat_includes ${${name}_INCLUDE_DIR})
  endif()
endmacro()

# A solver that is built here becomes a part of plsat's own libraries. It is not ours to warn about.
macro(plsat_solver target)
  add_library(${target} OBJECT ${ARGN})
  set_target_properties(${target} PROPERTIES C_STANDARD 11 CXX_STANDARD 14 POSITION_INDEPENDENT_CODE ON)
  target_compile_options(${target} PRIVATE -w -DNDEBUG)
  list(APPEND plsat_solver_objects $<TARGET_OBJECTS:${target}>)
endmacro()

# Each has its file in src/format/codecs. `name` starts the variables that say where it is.
macro(plsat_codec codec name header package)
  string(TOUPPER ${codec} feature)
  option(PLSAT_${feature} "Read and write compressed files with ${codec}, if it is found" ON)
  if(PLSAT_${feature})
    plsat_find(${name} ${header} ${ARGN})
  endif()
  if(PLSAT_${feature} AND ${name}_FOUND)
    list(APPEND plsat_codecs ${codec})
    list(APPEND plsat_features PLSAT_HAVE_${feature})
    list(APPEND plsat_dependencies ${${name}_LIBRARY})
  else()
    message(STATUS "plsat: building without ${codec} (Debian package: ${package})")
  endif()
endmacro()

foreach(list codecs dependencies features includes solver_objects) # a host may have the same names
  set(plsat_${list} "")
endforeach()

# On Windows a library is linked in where it can be, so that plsat.dll needs no other beside it.
if(WIN32)
  list(PREPEND CMAKE_FIND_LIBRARY_SUFFIXES .a)
endif()

include(src/cmake/MiniSat.cmake)
if(PLSAT_CADICAL)
  include(src/cmake/CaDiCaL.cmake)
endif()
plsat_codec(zlib ZLIB zlib.h zlib1g-dev z zlib)
plsat_codec(liblzma LIBLZMA lzma.h liblzma-dev lzma)
plsat_codec(libbz2 BZIP2 bzlib.h libbz2-dev bz2)

# A host that is written in C links with the C compiler, which does not add the C++ runtime itself.
if("c++" IN_LIST CMAKE_CXX_IMPLICIT_LINK_LIBRARIES)
  list(APPEND plsat_dependencies c++ m)
else()
  list(APPEND plsat_dependencies stdc++ m)
endif()
list(APPEND plsat_dependencies ${CMAKE_DL_LIBS})
if(WIN32) # but Lua must be the host's own DLL
  list(POP_FRONT CMAKE_FIND_LIBRARY_SUFFIXES)
endif()

include(src/cmake/Lua.cmake)
