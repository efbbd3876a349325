set(qnoise_prefix ${CMAKE_INSTALL_PREFIX})
configure_file(cmake/env.sh.in env.sh @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/env.sh DESTINATION ${CMAKE_INSTALL_DATADIR}/qnoise)
install(DIRECTORY include/qnoise DESTINATION ${CMAKE_INSTALL_INCLUDEDIR} COMPONENT core)
