rockspec_format = "3.0"
package = "plsat"
version = "scm-1"
source = { url = "." } -- for `luarocks make` in a clone
description = {
  summary = "A constraint toolkit over SAT solvers",
  detailed = "Formulas with overloaded operators, counting, integers, explanations and MaxSAT.",
  license = "MIT",
}
dependencies = { "lua >= 5.4, < 5.5" }
external_dependencies = {
  MINISAT = { header = "minisat/core/Solver.h" },
  ZLIB = { header = "zlib.h" },
  LZMA = { header = "lzma.h" },
  BZIP2 = { header = "bzlib.h" },
}
build = {
  type = "command",
  build_command = 'cmake -B build-rock -DPLSAT_TESTS=OFF -DLUA_INCLUDE_DIR="$(LUA_INCDIR)"'
    .. ' -DPLSAT_LUA_MODULE_DIR="$(LIBDIR)" && cmake --build build-rock --target plsat_module',
  install_command = "cmake --install build-rock --component module",
  copy_directories = {},
}
