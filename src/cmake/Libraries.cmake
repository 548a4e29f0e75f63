# The object files, and libplsat.a, which holds both the C interface and the Lua binding.

set(plsat_warnings -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wformat=2 -Wundef -Wwrite-strings
    $<$<COMPILE_LANGUAGE:C>:-Wstrict-prototypes -Wmissing-prototypes> -Wno-missing-field-initializers
    $<$<BOOL:${PLSAT_STRICT}>:-Werror>)
if(MINGW) # its own isfinite and isnan give this one
  list(APPEND plsat_warnings -Wno-float-conversion)
endif()

function(plsat_configure target)
  set_target_properties(${target} PROPERTIES C_STANDARD 11 C_EXTENSIONS OFF CXX_STANDARD 14
                        POSITION_INDEPENDENT_CODE ON)
  target_compile_definitions(${target} PRIVATE _DEFAULT_SOURCE _FILE_OFFSET_BITS=64 ${plsat_features}
                             $<$<BOOL:${MINGW}>:__USE_MINGW_ANSI_STDIO=1>)
  target_compile_options(${target} PRIVATE $<IF:$<BOOL:${PLSAT_ASSERTIONS}>,-UNDEBUG,-DNDEBUG>)
  target_compile_options(${target} PRIVATE ${plsat_warnings} -ffp-contract=off)
  if(NOT WIN32 AND NOT APPLE)
    target_compile_options(${target} PRIVATE -fno-semantic-interposition -fno-plt)
  endif()
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/src ${PROJECT_BINARY_DIR}/generated)
  target_include_directories(${target} SYSTEM PRIVATE ${plsat_includes})
endfunction()

function(plsat_configure_with_lua target)
  plsat_configure(${target})
  target_compile_definitions(${target} PRIVATE ${plsat_lua_definitions})
  target_include_directories(${target} SYSTEM BEFORE PRIVATE ${plsat_lua_includes})
endfunction()

# A script becomes an array of bytes. Editing one makes CMake run again.
function(plsat_bytes_of script result)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${script})
  file(READ ${script} bytes HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
  set(${result} "{${bytes}0}" PARENT_SCOPE)
endfunction()

function(plsat_embed_one script)
  get_filename_component(name ${script} NAME_WE)
  plsat_bytes_of(${PROJECT_SOURCE_DIR}/${script} bytes)
  file(CONFIGURE OUTPUT generated/${name}.inc CONTENT "${bytes}\n" @ONLY)
endfunction()

function(plsat_embed table pattern)
  file(GLOB scripts CONFIGURE_DEPENDS ${pattern})
  string(APPEND plsat_embedded "static const script ${table}[] = {\n")
  foreach(script IN LISTS scripts)
    get_filename_component(name ${script} NAME_WE)
    plsat_bytes_of(${script} bytes)
    string(APPEND plsat_embedded "  {SCRIPT_PREFIX \"${name}\", (const unsigned char[])${bytes}},\n")
  endforeach()
  set(plsat_embedded "${plsat_embedded}  {NULL, NULL}};\n" PARENT_SCOPE)
endfunction()

set(plsat_embedded "")
plsat_embed(scripts lua/plsat/*.lua)
plsat_embed(parts lua/plsat/*/*.lua)
file(CONFIGURE OUTPUT generated/scripts.inc CONTENT "${plsat_embedded}" @ONLY)
plsat_embed_one(src/binding/pausing.lua)

set(plsat_platform src/platform/posix)
if(WIN32)
  set(plsat_platform src/platform/windows)
endif()
file(GLOB_RECURSE plsat_core_sources CONFIGURE_DEPENDS ${plsat_platform}/*.c src/base/*.c
     src/formula/*.c src/encode/*.c src/model/*.c src/backend/*.c src/lcg/*.c src/lp/*.c src/local/*.c
     src/constraints/*.c src/engine/*.c src/count/*.c src/query/*.c src/format/*.c src/api/*.c)
list(FILTER plsat_core_sources EXCLUDE REGEX "/console\\.c$") # only the command may handle signals
list(FILTER plsat_core_sources EXCLUDE REGEX "/format/codecs/[^/]*$")
foreach(codec IN LISTS plsat_codecs)
  list(APPEND plsat_core_sources src/format/codecs/${codec}.c)
endforeach()
if(PLSAT_HAVE_CADICAL IN_LIST plsat_features)
  list(APPEND plsat_core_sources src/backend/cadical.cpp)
endif()
add_library(plsat_core OBJECT ${plsat_core_sources} src/backend/minisat.cpp)
plsat_configure(plsat_core)
set(plsat_core_objects $<TARGET_OBJECTS:plsat_core> ${plsat_solver_objects})

file(GLOB plsat_binding_sources CONFIGURE_DEPENDS src/binding/*.c)
list(FILTER plsat_binding_sources EXCLUDE REGEX "interpreter\\.c$")
add_library(plsat_binding OBJECT ${plsat_binding_sources})
plsat_configure_with_lua(plsat_binding)

add_library(plsat_static STATIC ${plsat_core_objects} $<TARGET_OBJECTS:plsat_binding>)
add_library(plsat::plsat ALIAS plsat_static)
set_target_properties(plsat_static PROPERTIES OUTPUT_NAME plsat EXPORT_NAME plsat)
target_link_libraries(plsat_static INTERFACE ${plsat_dependencies} ${PLSAT_LUA_TARGET})

# A host sees only the two public headers.
foreach(header plsat.h plsat_lua.h)
  configure_file(src/${header} include/${header} COPYONLY)
endforeach()
set(plsat_public_includes $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_include_directories(plsat_static INTERFACE ${plsat_public_includes})
