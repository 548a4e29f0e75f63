# A user's project, in C alone, that gets plsat in one of three ways and brings its own Lua target.
cmake_minimum_required(VERSION 3.18)
project(user C)

find_package(Lua 5.4 EXACT REQUIRED)
add_library(own_lua INTERFACE)
target_include_directories(own_lua INTERFACE ${LUA_INCLUDE_DIR})
target_link_libraries(own_lua INTERFACE ${LUA_LIBRARIES})
set(PLSAT_LUA_TARGET own_lua CACHE STRING "")

if(WAY STREQUAL package)
  find_package(plsat 0.1 REQUIRED)
  add_executable(without_lua without_lua.c)
  target_link_libraries(without_lua PRIVATE plsat::shared)
elseif(WAY STREQUAL subdirectory)
  add_subdirectory(${PLSAT_SOURCE} plsat)
else()
  include(FetchContent)
  FetchContent_Declare(plsat SOURCE_DIR ${PLSAT_SOURCE})
  FetchContent_MakeAvailable(plsat)
endif()

add_executable(host host.c)
target_link_libraries(host PRIVATE plsat::plsat own_lua)
