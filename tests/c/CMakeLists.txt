file(GLOB_RECURSE c_tests CONFIGURE_DEPENDS *.cc)
add_executable(c_tests ${c_tests})
target_include_directories(c_tests PRIVATE . ..)
target_link_libraries(c_tests PRIVATE fuzz_targets external::CppUTest)
target_include_directories(c_tests SYSTEM PRIVATE ${Random123_INCLUDE_DIR})
target_compile_options(c_tests PRIVATE -O1)
set_target_properties(c_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ..)
# CppUTest's leak detector redefines new and malloc; LeakSanitizer does that job.
target_compile_definitions(c_tests PRIVATE
    CPPUTEST_MEM_LEAK_DETECTION_DISABLED TESTS_DIR="${PROJECT_SOURCE_DIR}/tests")

# FOLDER/test_NAME.cc holds the group NAME.
list(FILTER c_tests INCLUDE REGEX "/test_[^/]*$")
foreach(file IN LISTS c_tests)
    string(REGEX REPLACE ".*/test_(.*)\\.cc" "\\1" group ${file})
    add_test(NAME c.${group} COMMAND c_tests -v -sg ${group})
    set_tests_properties(c.${group} PROPERTIES TIMEOUT 600)
endforeach()
