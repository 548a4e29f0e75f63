# plsat.so, libplsat.so and the plsat command.

function(plsat_export_only target symbols)
  file(CONFIGURE OUTPUT ${target}.map CONTENT "{ global: ${symbols}; local: *; };\n")
  target_link_options(${target} PRIVATE LINKER:--version-script=${PROJECT_BINARY_DIR}/${target}.map)
  target_link_libraries(${target} PRIVATE ${plsat_dependencies})
endfunction()

# The module takes Lua from the process that loads it.
add_library(plsat_module MODULE ${plsat_core_objects} $<TARGET_OBJECTS:plsat_binding>)
set_target_properties(plsat_module PROPERTIES OUTPUT_NAME plsat PREFIX "")
plsat_export_only(plsat_module luaopen_plsat)

# The shared library has only plsat.h, so that it loads without Lua.
add_library(plsat_shared SHARED ${plsat_core_objects})
add_library(plsat::shared ALIAS plsat_shared)
set_target_properties(plsat_shared PROPERTIES OUTPUT_NAME plsat EXPORT_NAME shared
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_include_directories(plsat_shared INTERFACE ${plsat_public_includes})
plsat_export_only(plsat_shared "plsat_*")

if(plsat_lua_library)
  plsat_bytes_of(${PROJECT_SOURCE_DIR}/src/cli/flatzinc.lua plsat_bytes)
  file(CONFIGURE OUTPUT generated/flatzinc.inc CONTENT "${plsat_bytes}\n" @ONLY)
  add_executable(plsat_command src/cli/main.c src/cli/solve.c src/cli/count.c src/cli/protocol.c src/cli/script.c
                 src/cli/flatzinc.c src/binding/interpreter.c src/platform/posix/console.c)
  plsat_configure(plsat_command)
  set_target_properties(plsat_command PROPERTIES OUTPUT_NAME plsat)
  target_link_libraries(plsat_command PRIVATE plsat_static ${plsat_lua_library})

  # For MiniZinc, which takes relative paths from where this file is.
  set(plsat_msc_command plsat)
  set(plsat_msc_library ${PROJECT_SOURCE_DIR}/minizinc/library)
  configure_file(minizinc/plsat.msc.in plsat.msc @ONLY)
endif()
