find_library(itpp_LIBRARY itpp REQUIRED)

# The peers get every advantage that their users could give them; our own library gets none.
add_library(bench_jobs MODULE own_jobs.c c_peers.c cxx_peers.cc)
set_source_files_properties(c_peers.c cxx_peers.cc PROPERTIES COMPILE_OPTIONS
    "-march=native;-ffp-contract=fast")
target_link_libraries(bench_jobs PRIVATE qnoise_static ${itpp_LIBRARY})

add_executable(every_float every_float.c)
target_compile_options(every_float PRIVATE -march=native -fno-math-errno)
target_link_libraries(every_float PRIVATE qnoise_internals)
