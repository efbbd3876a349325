# Defines the target gnuradio::gnuradio-qnoise.
include(CMakeFindDependencyMacro)
if(NOT TARGET gnuradio::gnuradio-runtime)
    find_dependency(Gnuradio)
endif()
find_dependency(qnoise HINTS "${CMAKE_CURRENT_LIST_DIR}/../qnoise")
include("${CMAKE_CURRENT_LIST_DIR}/gnuradio-qnoiseTargets.cmake")
