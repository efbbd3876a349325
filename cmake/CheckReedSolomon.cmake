# "libfec" may be Phil Karn's, libcorrect's imitation of it, or some other library of that name.
# This stops the configuration unless the one found gives the right answers to the calls we make.
function(qnoise_check_reed_solomon)
    set(program ${CMAKE_CURRENT_BINARY_DIR}/reed_solomon_check
                ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/reed_solomon_check.c
                LINK_LIBRARIES external::fec m)
    set(status 0)
    if(CMAKE_CROSSCOMPILING AND NOT CMAKE_CROSSCOMPILING_EMULATOR)
        try_compile(reed_solomon_builds ${program} OUTPUT_VARIABLE said)
    else()
        try_run(reed_solomon_status reed_solomon_builds ${program} OUTPUT_VARIABLE said)
        set(status ${reed_solomon_status})
    endif()
    get_target_property(library external::fec IMPORTED_LOCATION)
    set(advice "Install libfec or libcorrect, and name it with -Dfec_LIBRARY and -Dfec_INCLUDE_DIR.")
    if(NOT reed_solomon_builds)
        message(FATAL_ERROR "${library} lacks libfec's Reed-Solomon calls. ${advice}\n${said}")
    elseif(NOT status STREQUAL "0")
        message(FATAL_ERROR "${library} gives wrong Reed-Solomon results. ${advice}")
    endif()
endfunction()
