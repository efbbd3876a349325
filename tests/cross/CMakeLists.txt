# The generator alone, which needs no other library, so that it can be cross-compiled.
cmake_minimum_required(VERSION 3.20)
project(generator_digest C)

set(root ${PROJECT_SOURCE_DIR}/../..)
include(${root}/cmake/CompilerSettings.cmake)
include(${root}/cmake/Kernels.cmake)

add_library(headers INTERFACE)
target_include_directories(headers INTERFACE ${root}/include ${root}/lib)
file(GLOB sources ${root}/lib/base/*.c ${root}/lib/dist/shape.c ${root}/lib/noise/*.c)
list(FILTER sources EXCLUDE REGEX "/vector_density\\.c$") # it needs GSL
file(GLOB kernel_sources ${root}/lib/noise/kernels/*.c)
qnoise_add_kernels(sources headers ${kernel_sources})

add_executable(digest digest.c ${sources})
target_compile_definitions(digest PRIVATE QNOISE_VERSION="")
target_link_libraries(digest PRIVATE headers m -pthread -static)
