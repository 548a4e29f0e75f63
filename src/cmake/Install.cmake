set(plsat_package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/plsat)

# Under /usr, Debian's Lua looks in both lib/lua/5.4 and its multiarch folder.
install(TARGETS plsat_module DESTINATION ${PLSAT_LUA_MODULE_DIR} COMPONENT module)
install(TARGETS plsat_static plsat_shared EXPORT plsat)
install(FILES src/plsat.h src/plsat_lua.h TYPE INCLUDE)
install(FILES lua/plsat.d.lua DESTINATION ${CMAKE_INSTALL_DATADIR}/plsat)
if(TARGET plsat_command)
  install(TARGETS plsat_command)
  install(FILES docs/plsat.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

  # MiniZinc looks here under /usr and /usr/local.
  set(plsat_solvers_dir ${CMAKE_INSTALL_FULL_DATADIR}/minizinc/solvers)
  file(RELATIVE_PATH plsat_msc_command ${plsat_solvers_dir} ${CMAKE_INSTALL_FULL_BINDIR}/plsat)
  set(plsat_msc_library ../plsat)
  configure_file(minizinc/plsat.msc.in installed/plsat.msc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/installed/plsat.msc DESTINATION ${CMAKE_INSTALL_DATADIR}/minizinc/solvers)
  install(DIRECTORY minizinc/library/ DESTINATION ${CMAKE_INSTALL_DATADIR}/minizinc/plsat)
endif()

include(CMakePackageConfigHelpers)
install(EXPORT plsat NAMESPACE plsat:: FILE plsatConfig.cmake DESTINATION ${plsat_package_dir})
write_basic_package_version_file(plsatConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/plsatConfigVersion.cmake DESTINATION ${plsat_package_dir})

# The pkg-config file finds its prefix from where it lies, so `--prefix` may be given at install time.
set(plsat_link_flags ${plsat_dependencies})
list(TRANSFORM plsat_link_flags PREPEND -l REGEX "^[^/]")
list(JOIN plsat_link_flags " " plsat_link_flags)
file(RELATIVE_PATH plsat_to_includes ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(src/cmake/plsat.pc.in plsat.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/plsat.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
