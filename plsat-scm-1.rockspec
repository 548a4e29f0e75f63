rockspec_format = "3.0"
package = "plsat"
version = "scm-1"
source = { url = "." } -- for `luarocks make` in a clone; CMake writes a release's rockspec from this one
description = {
  summary = "A constraint toolkit over SAT solvers",
  detailed = "Formulas with overloaded operators, counting, integers, explanations and MaxSAT.",
  license = "MIT",
}
-- CMake finds the rest. It downloads MiniSat if there is none, and does without the compression libraries.
dependencies = { "lua >= 5.1, < 5.6" }

local configure = 'cmake -B build-rock -DPLSAT_TESTS=OFF -DLUA_INCLUDE_DIR="$(LUA_INCDIR)"'
  .. ' -DPLSAT_LUA_MODULE_DIR="$(LIBDIR)"'
local compile = " && cmake --build build-rock --target plsat_module"
build = {
  type = "command",
  build_command = configure .. compile,
  install_command = "cmake --install build-rock --component module",
  copy_directories = {},
  platforms = {
    win32 = { build_command = configure .. ' -G "MinGW Makefiles" -DLUA_LIBRARY="$(LUA_LIBDIR)/$(LUALIB)"' .. compile },
  },
}
