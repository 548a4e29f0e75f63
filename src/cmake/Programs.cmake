# plsat.so, libplsat.so and the plsat command.

# On Windows each takes in the compiler's runtime, which a user's machine does not have.
function(plsat_stand_alone target)
  target_link_options(${target} PRIVATE $<$<BOOL:${MINGW}>:-static>)
endfunction()

function(plsat_export_only target symbols)
  if(APPLE)
    target_link_options(${target} PRIVATE LINKER:-exported_symbol,_${symbols})
  else()
    file(CONFIGURE OUTPUT ${target}.map CONTENT "{ global: ${symbols}; local: *; };\n")
    target_link_options(${target} PRIVATE LINKER:--version-script,${PROJECT_BINARY_DIR}/${target}.map)
  endif()
  target_link_libraries(${target} PRIVATE ${plsat_dependencies})
  plsat_stand_alone(${target})
endfunction()

# The module takes Lua from the process that loads it. On Windows it must name the host's DLL for that.
add_library(plsat_module MODULE ${plsat_core_objects} $<TARGET_OBJECTS:plsat_binding>)
set_target_properties(plsat_module PROPERTIES OUTPUT_NAME plsat PREFIX "")
plsat_export_only(plsat_module luaopen_plsat)
if(WIN32 AND NOT plsat_lua_library)
  message(FATAL_ERROR "on Windows plsat needs the host's Lua DLL, or its import library: set LUA_LIBRARY")
elseif(WIN32)
  target_link_libraries(plsat_module PRIVATE ${plsat_lua_library})
elseif(APPLE)
  target_link_options(plsat_module PRIVATE LINKER:-undefined,dynamic_lookup)
endif()

# The shared library has only plsat.h, so that it loads without Lua.
add_library(plsat_shared SHARED ${plsat_core_objects})
add_library(plsat::shared ALIAS plsat_shared)
set_target_properties(plsat_shared PROPERTIES OUTPUT_NAME plsat EXPORT_NAME shared
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_include_directories(plsat_shared INTERFACE ${plsat_public_includes})
plsat_export_only(plsat_shared "plsat_*")

if(plsat_lua_library)
  plsat_embed_one(src/cli/flatzinc.lua)
  add_executable(plsat_command src/cli/main.c src/cli/solve.c src/cli/count.c src/cli/protocol.c src/cli/script.c
                 src/cli/flatzinc.c src/binding/interpreter.c ${plsat_platform}/console.c)
  if(WIN32)
    enable_language(RC)
    target_sources(plsat_command PRIVATE ${plsat_platform}/plsat.rc)
  endif()
  plsat_configure_with_lua(plsat_command)
  plsat_stand_alone(plsat_command)
  set_target_properties(plsat_command PROPERTIES OUTPUT_NAME plsat)
  target_link_libraries(plsat_command PRIVATE plsat_static ${plsat_lua_library})

  # For MiniZinc, which takes relative paths from where this file is.
  set(plsat_msc_command plsat${CMAKE_EXECUTABLE_SUFFIX})
  set(plsat_msc_library ${PROJECT_SOURCE_DIR}/minizinc/library)
  configure_file(minizinc/plsat.msc.in plsat.msc @ONLY)
endif()
