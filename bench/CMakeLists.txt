find_library(itpp_LIBRARY itpp REQUIRED)

# The peers get every advantage that their users could give them; our own library gets none.
file(GLOB own CONFIGURE_DEPENDS *_jobs.c)
file(GLOB peers CONFIGURE_DEPENDS *_peers.c *_peers.cc)
add_library(bench_jobs MODULE ${own} ${peers})
set_source_files_properties(${peers} PROPERTIES COMPILE_OPTIONS "-march=native;-ffp-contract=fast")
target_link_libraries(bench_jobs PRIVATE qnoise_static ${itpp_LIBRARY})

add_executable(every_float every_float.c)
target_compile_options(every_float PRIVATE -march=native -fno-math-errno)
target_link_libraries(every_float PRIVATE qnoise_internals)
