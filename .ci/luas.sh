# Installs the Lua of that version, and sets `lua`, `lua_includes` and `luarocks` to what goes with it.
#
# Debian has no Lua 5.5, nor a LuaRocks that knows it. They come from conda-forge, so without micromamba this
# says so, and fails.
need_lua() {
  unset LUA_DIR
  luarocks=luarocks
  case $1 in
  jit)
    .ci/need luajit libluajit-5.1-dev || exit
    lua=luajit lua_includes=/usr/include/luajit-2.1
    ;;
  5.5)
    export LUA_DIR=$PWD/build/conda
    lua=$LUA_DIR/bin/lua lua_includes=$LUA_DIR/include luarocks=$LUA_DIR/bin/luarocks
    if [ ! -x "$lua" ] && ! command -v micromamba >/dev/null; then
      echo "skipped: Lua 5.5, which needs micromamba to be installed"
      return 1
    fi
    mkdir -p build
    flock build/conda.lock sh -c '[ -x "$1/bin/lua" ] || micromamba create -q -y -p "$1" -c conda-forge lua=5.5 luarocks' \
      sh "$LUA_DIR" >/dev/null || exit
    ;;
  *)
    .ci/need "lua$1" "liblua$1$([ "$1" != 5.1 ] || echo -0)-dev" || exit
    lua=lua$1 lua_includes=/usr/include/lua$1
    ;;
  esac
}
