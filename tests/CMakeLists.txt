# fuzz/targets/NAME.c defines fuzz_NAME; see fuzz/support.h.
file(GLOB fuzz_targets CONFIGURE_DEPENDS fuzz/targets/*.c)
qnoise_list_sources(fuzz_target_list.h ${fuzz_targets})
add_library(fuzz_targets STATIC
    fuzz/targets.c fuzz/sample_files.c fuzz/sweep_files.c ${fuzz_targets})
target_include_directories(fuzz_targets PRIVATE fuzz ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(fuzz_targets PUBLIC qnoise_static)

file(GLOB_RECURSE c_tests CONFIGURE_DEPENDS c/*.cc)
add_executable(c_tests ${c_tests})
target_include_directories(c_tests PRIVATE . c)
target_link_libraries(c_tests PRIVATE fuzz_targets external::CppUTest)
target_include_directories(c_tests SYSTEM PRIVATE ${Random123_INCLUDE_DIR})
target_compile_options(c_tests PRIVATE -O1)
# CppUTest's leak detector redefines new and malloc; LeakSanitizer does that job.
target_compile_definitions(c_tests PRIVATE
    CPPUTEST_MEM_LEAK_DETECTION_DISABLED TESTS_DIR="${CMAKE_CURRENT_SOURCE_DIR}")

# c/FOLDER/test_NAME.cc holds the group NAME.
list(FILTER c_tests INCLUDE REGEX "/test_[^/]*$")
foreach(file IN LISTS c_tests)
    string(REGEX REPLACE ".*/test_(.*)\\.cc" "\\1" group ${file})
    add_test(NAME c.${group} COMMAND c_tests -v -sg ${group})
    set_tests_properties(c.${group} PROPERTIES TIMEOUT 600)
endforeach()

# For ./dev fuzz; it needs Clang.
add_executable(fuzz_parsers EXCLUDE_FROM_ALL fuzz/entry.c)
target_link_libraries(fuzz_parsers PRIVATE fuzz_targets)
target_link_options(fuzz_parsers PRIVATE -fsanitize=fuzzer)

if(NOT ENABLE_PYTHON)
    return()
endif()

# The Python tests use the product as users get it: installed, here under the build folder.
set(stage ${PROJECT_BINARY_DIR}/stage)
add_test(NAME install COMMAND ${CMAKE_COMMAND} --install ${PROJECT_BINARY_DIR} --prefix ${stage})
set_tests_properties(install PROPERTIES FIXTURES_SETUP installed)

file(GLOB_RECURSE python_tests CONFIGURE_DEPENDS python/test_*.py)
foreach(file IN LISTS python_tests)
    string(REGEX REPLACE ".*/test_(.*)\\.py" "python.\\1" name ${file})
    add_test(NAME ${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
        COMMAND sh -c [[. "$0" && exec "$@"]] ${stage}/${CMAKE_INSTALL_DATADIR}/qnoise/env.sh
                ${Python3_EXECUTABLE} -B -m pytest -q ${file})
    set_tests_properties(${name} PROPERTIES FIXTURES_REQUIRED installed TIMEOUT 600)
endforeach()
