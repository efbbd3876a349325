# GNU Radio's module belongs to one interpreter, which is often not the first python3 on PATH.
if(ENABLE_BLOCKS)
    set(needed_modules "numpy, gnuradio.gr")
    set(needed_package gnuradio)
else()
    set(needed_modules numpy)
    set(needed_package python3-numpy)
endif()

function(qnoise_check_python verdict candidate)
    execute_process(COMMAND ${candidate} -c "import ${needed_modules}"
                    RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
    if(failed)
        set(${verdict} FALSE PARENT_SCOPE)
    endif()
endfunction()

if(NOT Python3_EXECUTABLE)
    string(REPLACE ":" ";" folders "$ENV{PATH}:/usr/bin:/usr/local/bin")
    foreach(folder IN LISTS folders)
        set(usable TRUE)
        qnoise_check_python(usable ${folder}/python3)
        if(usable)
            set(Python3_EXECUTABLE ${folder}/python3 CACHE FILEPATH "Python interpreter")
            break()
        endif()
    endforeach()
endif()
if(NOT Python3_EXECUTABLE)
    message(STATUS "No python3 on PATH can import ${needed_modules}")
    list(APPEND missing_packages ${needed_package})
    return()
endif()
# GNU Radio's own CMake files look for the interpreter under this name.
set(PYTHON_EXECUTABLE ${Python3_EXECUTABLE} CACHE FILEPATH "Python interpreter" FORCE)
if(NOT ENABLE_PYTHON)
    return()
endif()

find_package(Python3 QUIET COMPONENTS Interpreter Development.Module)
if(NOT Python3_FOUND)
    list(APPEND missing_packages python3-dev)
    return()
endif()
find_package(pybind11 CONFIG QUIET)
if(NOT pybind11_FOUND)
    list(APPEND missing_packages pybind11-dev)
    return()
endif()

find_program(GNURADIO_CONFIG_INFO gnuradio-config-info)
if(ENABLE_BLOCKS AND GNURADIO_CONFIG_INFO)
    execute_process(COMMAND ${GNURADIO_CONFIG_INFO} --pybind
                    OUTPUT_VARIABLE gnuradio_pybind OUTPUT_STRIP_TRAILING_WHITESPACE)
    string(REGEX MATCH "^[0-9]+\\.[0-9]+\\." series "${gnuradio_pybind}")
    if(series AND NOT pybind11_VERSION MATCHES "^${series}")
        message(WARNING "GNU Radio was built with pybind11 ${gnuradio_pybind}, but "
            "${pybind11_VERSION} was found. Importing the blocks may fail with "
            "\"unknown base type\"; point -Dpybind11_DIR at version ${gnuradio_pybind}.")
    endif()
endif()

# A folder under the prefix that the interpreter already searches, if there is one.
execute_process(COMMAND ${Python3_EXECUTABLE} -c [[
import os, site, sys
inside = [os.path.relpath(folder, sys.argv[1]) for folder in site.getsitepackages()
          + [site.getusersitepackages()] ]
print(next((f for f in inside if f.startswith("lib")), "lib/python3/dist-packages"), end="")
]] ${CMAKE_INSTALL_PREFIX} OUTPUT_VARIABLE default_python_dir)
if(NOT GR_PYTHON_DIR)
    set(GR_PYTHON_DIR ${default_python_dir})
endif()
set(QNOISE_PYTHON_DIR ${GR_PYTHON_DIR})
