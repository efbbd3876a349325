# Under conda, everything must come from the one environment. Left alone, CMake would take the
# system's headers and the environment's libraries.
string(FIND "${CMAKE_C_COMPILER}" "$ENV{CONDA_PREFIX}/" compiler_in_environment)
if(EXISTS ${CMAKE_INSTALL_PREFIX}/conda-meta)
    set(conda_environment ${CMAKE_INSTALL_PREFIX})
elseif(DEFINED ENV{CONDA_PREFIX} AND compiler_in_environment EQUAL 0)
    set(conda_environment $ENV{CONDA_PREFIX})
else()
    return()
endif()

message(STATUS "Using only the conda environment ${conda_environment}")
list(PREPEND CMAKE_PREFIX_PATH ${conda_environment})
list(APPEND CMAKE_FIND_ROOT_PATH ${conda_environment} $ENV{CONDA_BUILD_SYSROOT})
foreach(kind INCLUDE LIBRARY PACKAGE)
    set(CMAKE_FIND_ROOT_PATH_MODE_${kind} ONLY)
endforeach()
# Giving a type to a relative path from the command line would anchor it in the current folder.
if(NOT DEFINED CMAKE_INSTALL_LIBDIR)
    set(CMAKE_INSTALL_LIBDIR lib CACHE PATH "Object code libraries")
endif()
set(ENV{PATH} "${conda_environment}/bin:$ENV{PATH}")
