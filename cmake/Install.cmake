include(CMakePackageConfigHelpers)

install(DIRECTORY include/qnoise DESTINATION ${CMAKE_INSTALL_INCLUDEDIR} COMPONENT core)
install(FILES README.md LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT core)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT core)
write_basic_package_version_file(version.cmake COMPATIBILITY AnyNewerVersion)

# Installs the files for find_package(name) and pkg-config.
function(qnoise_install_package name namespace component requires)
    set(folder ${CMAKE_INSTALL_LIBDIR}/cmake/${name})
    install(EXPORT ${name} NAMESPACE ${namespace}:: FILE ${name}Targets.cmake
            DESTINATION ${folder} COMPONENT ${component})
    install(FILES cmake/${name}Config.cmake DESTINATION ${folder} COMPONENT ${component})
    install(FILES ${PROJECT_BINARY_DIR}/version.cmake RENAME ${name}ConfigVersion.cmake
            DESTINATION ${folder} COMPONENT ${component})

    file(RELATIVE_PATH to_headers
         ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
    if(NOT CMAKE_INSTALL_PREFIX STREQUAL "/usr")
        set(rpath [[ -Wl,-rpath,${libdir}]])
    endif()
    configure_file(cmake/library.pc.in ${name}.pc @ONLY)
    install(FILES ${PROJECT_BINARY_DIR}/${name}.pc
            DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig COMPONENT ${component})
endfunction()

qnoise_install_package(qnoise qnoise core "")
if(TARGET gnuradio-qnoise)
    qnoise_install_package(gnuradio-qnoise gnuradio gnuradio "qnoise gnuradio-runtime")
endif()

# Last, since it lists what was installed. Debian packages leave this component out.
configure_file(cmake/FinishInstall.cmake.in FinishInstall.cmake @ONLY)
install(FILES cmake/uninstall.cmake DESTINATION ${CMAKE_INSTALL_DATADIR}/qnoise COMPONENT setup)
install(SCRIPT ${PROJECT_BINARY_DIR}/FinishInstall.cmake COMPONENT setup)

add_custom_target(uninstall COMMAND ${CMAKE_COMMAND}
    -DMANIFEST=${PROJECT_BINARY_DIR}/install_manifest.txt
    -P ${PROJECT_SOURCE_DIR}/cmake/uninstall.cmake)
