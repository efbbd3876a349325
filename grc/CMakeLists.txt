# Each blocks/NAME.yml is expanded into the definition qnoise_NAME.block.yml; see expand.py.
file(GLOB descriptions CONFIGURE_DEPENDS blocks/*.yml)
set(definitions "")
foreach(description IN LISTS descriptions)
    cmake_path(GET description STEM name)
    list(APPEND definitions ${CMAKE_CURRENT_BINARY_DIR}/qnoise_${name}.block.yml)
endforeach()

add_custom_command(OUTPUT ${definitions}
    COMMAND ${CMAKE_COMMAND} -E env PYTHONPATH=${PROJECT_SOURCE_DIR}/python:$ENV{PYTHONPATH}
            ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/expand.py
            $<TARGET_FILE_DIR:_blocks> ${CMAKE_CURRENT_BINARY_DIR}
    DEPENDS ${descriptions} expand.py fields.py cpp_values.py groups.yml qnoise _core _blocks
    VERBATIM)
add_custom_target(grc_definitions ALL DEPENDS ${definitions})
install(FILES ${definitions} DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/grc/blocks
        COMPONENT gnuradio)
