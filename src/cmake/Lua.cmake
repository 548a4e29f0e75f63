# Which Lua: the host's target, or the headers that are given, or the system's of PLSAT_LUA_VERSION.
# The libraries need only its headers, and so does the module, except on Windows: the host brings the code.

plsat_setting(PLSAT_LUA_TARGET "" "The host's own Lua target, in place of the system's")
plsat_setting(PLSAT_LUA_VERSION 5.4 "Which of the system's Luas to build for: 5.1 to 5.5, or jit")

# The version that the headers in that folder state, such as 5.4.
function(plsat_lua_version_of folder result)
  file(STRINGS ${folder}/lua.h lines REGEX "^#define LUA_VERSION_(NUM|MINOR_N)")
  if(lines MATCHES "(NUM[ \t]+50|MINOR_N[ \t]+)([0-9])")
    set(${result} 5.${CMAKE_MATCH_2} PARENT_SCOPE)
  endif()
endfunction()

# FindLua knows neither LuaJIT nor a version that is newer than CMake.
function(plsat_find_lua_headers)
  string(REPLACE . "" short ${PLSAT_LUA_VERSION})
  set(folders lua${PLSAT_LUA_VERSION} lua${short} lua-${PLSAT_LUA_VERSION} lua/${PLSAT_LUA_VERSION} lua)
  if(PLSAT_LUA_VERSION STREQUAL jit)
    find_path(LUA_INCLUDE_DIR luajit.h HINTS ENV LUA_DIR PATH_SUFFIXES luajit-2.1 luajit-2.0 include)
    return()
  endif()

  list(TRANSFORM folders PREPEND include/ OUTPUT_VARIABLE below_prefix)
  find_path(LUA_INCLUDE_DIR lua.h HINTS ENV LUA_DIR PATH_SUFFIXES ${folders} ${below_prefix} include)
  if(LUA_INCLUDE_DIR)
    plsat_lua_version_of(${LUA_INCLUDE_DIR} found)
  endif()
  if(NOT found STREQUAL PLSAT_LUA_VERSION)
    unset(LUA_INCLUDE_DIR CACHE)
  endif()
endfunction()

set(plsat_lua_version ${PLSAT_LUA_VERSION})
if(PLSAT_LUA_TARGET)
  set(plsat_lua_includes $<TARGET_PROPERTY:${PLSAT_LUA_TARGET},INTERFACE_INCLUDE_DIRECTORIES>)
  set(plsat_lua_definitions $<TARGET_PROPERTY:${PLSAT_LUA_TARGET},INTERFACE_COMPILE_DEFINITIONS>)
  set(plsat_lua_library ${PLSAT_LUA_TARGET})
else()
  if(DEFINED PLSAT_LUA_FOUND_FOR AND NOT PLSAT_LUA_FOUND_FOR STREQUAL PLSAT_LUA_VERSION)
    unset(LUA_INCLUDE_DIR CACHE)
    unset(LUA_LIBRARY CACHE)
  endif()
  set(PLSAT_LUA_FOUND_FOR ${PLSAT_LUA_VERSION} CACHE INTERNAL "")
  if(NOT LUA_INCLUDE_DIR)
    plsat_find_lua_headers()
  endif()
  if(NOT EXISTS "${LUA_INCLUDE_DIR}/lua.h")
    message(FATAL_ERROR "plsat needs the headers of Lua ${PLSAT_LUA_VERSION} (on Debian: liblua5.4-dev, "
                        "libluajit-5.1-dev and so on). For another Lua, set PLSAT_LUA_VERSION, LUA_INCLUDE_DIR or "
                        "PLSAT_LUA_TARGET.")
  endif()
  set(plsat_lua_includes ${LUA_INCLUDE_DIR})
  plsat_lua_version_of(${LUA_INCLUDE_DIR} plsat_lua_version)

  string(REPLACE . "" plsat_short ${plsat_lua_version})
  set(plsat_lua_names lua${plsat_lua_version} lua${plsat_short} lua-${plsat_lua_version} lua.${plsat_lua_version} lua)
  if(EXISTS ${LUA_INCLUDE_DIR}/luajit.h)
    set(plsat_lua_names luajit-5.1 luajit lua51)
  endif()
  find_library(LUA_LIBRARY NAMES ${plsat_lua_names} NAMES_PER_DIR HINTS ENV LUA_DIR ${LUA_INCLUDE_DIR}/../lib
               PATH_SUFFIXES lib)
  if(LUA_LIBRARY)
    set(plsat_lua_library ${LUA_LIBRARY})
  endif()
endif()

string(REPLACE jit 5.1 plsat_lua_version ${plsat_lua_version})
