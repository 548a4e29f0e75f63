option(PLSAT_FUZZ "Build the libFuzzer targets (needs clang)" OFF)
find_package(Threads REQUIRED)

function(plsat_program name source)
  add_executable(${name} ${source})
  plsat_configure_with_lua(${name})
  plsat_stand_alone(${name})
  target_link_libraries(${name} PRIVATE plsat_static ${plsat_lua_library} Threads::Threads)
endfunction()

# A test that hangs is named, with what it has printed. The limit is several times what the longest takes under ASan.
function(plsat_test name)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES TIMEOUT 900)
endfunction()

if(NOT TARGET plsat_command)
  message(STATUS "plsat: no tests, since Lua's library was not found")
  return()
endif()

set(integer_models 500)
if(PLSAT_SANITIZE) # fewer, from another seed, as each switch of fibers is then slow
  set(integer_models 100 1000)
endif()
if(PLSAT_SANITIZE OR CMAKE_CROSSCOMPILING) # a fifth of the cases, past two that take longer than all of these
  set(engine_arguments 140 22)
endif()
if(CMAKE_CROSSCOMPILING OR NOT plsat_lua_version STREQUAL 5.4) # it fails one allocation in so many
  set(allocation_arguments 7)
elseif(PLSAT_SANITIZE)
  set(allocation_arguments 3)
endif()

set(c_tests api allocation engine platform propagator simplex)
if(NOT WIN32) # these fork, or send signals
  list(APPEND c_tests host threads)
  plsat_program(tester model/tester.c)
  target_compile_definitions(tester PRIVATE SPEC_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}")
  plsat_test(model tester 300)
  set_tests_properties(model PROPERTIES ENVIRONMENT "PLSAT_BUILD=${PROJECT_BINARY_DIR}")
  foreach(script late_first_solution successor_out_of_range boolean_successor undefined_divisor
                 hint_of_undefined_constant two_searches_list_names)
    plsat_test(model_saved_${script} tester ${CMAKE_CURRENT_SOURCE_DIR}/model/saved/${script}.txt)
    set_tests_properties(model_saved_${script} PROPERTIES ENVIRONMENT "PLSAT_BUILD=${PROJECT_BINARY_DIR}")
  endforeach()
endif()
if(NOT WIN32 AND plsat_lua_version VERSION_GREATER_EQUAL 5.4) # these are written for Lua 5.4
  plsat_test(integers tester integers ${integer_models})
  plsat_program(pauses_test c/pauses_test.c)
  plsat_test(pauses pauses_test WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(pauses PROPERTIES ENVIRONMENT "PLSAT_BUILD=${PROJECT_BINARY_DIR}")
  plsat_program(effects_test c/effects_test.c)
  plsat_test(effects effects_test spec/c/effects.lua WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  plsat_test(effects_of_heuristics effects_test spec/c/heuristics.lua WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  plsat_program(example_host ../examples/host/host.c)
  plsat_program(example_schedule ../examples/schedule.c)
endif()
foreach(test IN LISTS c_tests)
  plsat_program(${test}_test c/${test}_test.c)
  plsat_test(${test} ${test}_test ${${test}_arguments})
endforeach()
set(api_memory_arguments 5) # It fails one allocation in so many.
if(PLSAT_SANITIZE OR CMAKE_CROSSCOMPILING)
  set(api_memory_arguments 23)
endif()
set(api_answers_sources c/api/terms.c c/api/global_terms.c)
foreach(test answers calls lua memory misuse routes texts)
  plsat_program(api_${test}_test "c/api/${test}_test.c;${api_${test}_sources}")
  plsat_test(api_${test} api_${test}_test ${api_${test}_arguments})
endforeach()
plsat_program(api_cxx_test c/api/cxx_test.cpp)
plsat_test(api_cxx api_cxx_test)
if(CMAKE_CROSSCOMPILING AND TARGET host_test)
  target_compile_definitions(host_test PRIVATE EMULATED)
endif()

# .ci/install builds these as a user would; here they are only for the linter's database.
add_library(install_sources OBJECT EXCLUDE_FROM_ALL install/host.c install/without_lua.c)
plsat_configure_with_lua(install_sources)

# For bench/ablation.lua: the command, with each function that bench/without.c names wrapped.
get_target_property(command_sources plsat_command SOURCES)
list(TRANSFORM command_sources PREPEND ${PROJECT_SOURCE_DIR}/ REGEX "^src/")
plsat_program(without "bench/without.c;${command_sources}")
set_target_properties(without PROPERTIES EXCLUDE_FROM_ALL ON)
file(STRINGS bench/without.c wrapped REGEX "^[A-Z]+\\(.*pl_")
list(TRANSFORM wrapped REPLACE "^[^_]*(_t, )?(pl_[a-z_]+).*" "LINKER:--wrap=\\2")
target_link_options(without PRIVATE LINKER:--wrap=pl_open,--wrap=pl_add_statistics,--wrap=_Exit ${wrapped})

if(PLSAT_FUZZ)
  foreach(parser dimacs opb)
    plsat_program(fuzz_${parser} fuzz/parsers.c)
    target_compile_definitions(fuzz_${parser} PRIVATE FUZZ_OPB=$<STREQUAL:${parser},opb>)
    target_link_options(fuzz_${parser} PRIVATE -fsanitize=fuzzer)
  endforeach()
  plsat_program(fuzz_flatzinc fuzz/flatzinc.c)
  target_link_options(fuzz_flatzinc PRIVATE -fsanitize=fuzzer)
endif()

# For the C programs of the manual.
list(TRANSFORM plsat_dependencies PREPEND -l REGEX "^[^/]" OUTPUT_VARIABLE libraries)
list(TRANSFORM PLSAT_SANITIZE PREPEND -fsanitize= REGEX . OUTPUT_VARIABLE sanitizers)
set(compile ${CMAKE_C_COMPILER} -Wall -Werror ${sanitizers}
    "'-I${PROJECT_BINARY_DIR}/include'" "-I$<JOIN:${plsat_lua_includes}, -I>" "\"$1\""
    "'$<TARGET_FILE:plsat_static>'" ${libraries} ${plsat_lua_library})
list(JOIN compile " " compile)
file(GENERATE OUTPUT compile CONTENT "${compile}\n")

# The `busted` command starts whichever Lua is the default, so its runner is started by name instead.
# A sanitized module loads only in a sanitized program, so then the plsat command is the interpreter.
string(REPLACE . "" short_version ${plsat_lua_version})
set(interpreter_names lua${plsat_lua_version} lua${short_version} lua)
if(PLSAT_LUA_VERSION STREQUAL jit)
  set(interpreter_names luajit)
endif()
find_program(PLSAT_LUA_INTERPRETER NAMES ${interpreter_names} NAMES_PER_DIR HINTS ENV LUA_DIR PATH_SUFFIXES bin)
set(interpreter ${PLSAT_LUA_INTERPRETER})
if(PLSAT_SANITIZE)
  set(interpreter $<TARGET_FILE:plsat_command>)
endif()

if(WIN32)
  set(launcher ${CMAKE_CURRENT_SOURCE_DIR}/wine)
elseif(CMAKE_CROSSCOMPILING)
  return()
endif()
list(JOIN plsat_codecs " " codecs)
plsat_test(specs ${launcher} ${interpreter} spec/support/busted.lua WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
set(environment PLSAT_BUILD=${PROJECT_BINARY_DIR} PLSAT_LUA=${interpreter} "PLSAT_CODECS=only ${codecs}"
    PLSAT_SANITIZE=${PLSAT_SANITIZE})
set_tests_properties(specs PROPERTIES ENVIRONMENT "${environment}")
