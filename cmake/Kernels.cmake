# Compiles the kernel sources once for each instruction set; lib/base/dispatch.h picks at run time.
# Appends the objects to the list named by `objects_variable`.
function(qnoise_add_kernels objects_variable usage)
    set(instruction_sets generic)
    if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
        list(APPEND instruction_sets avx2 avx512)
    elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
        list(APPEND instruction_sets neon)
    endif()
    set(avx2_flags -mavx2 -mfma)
    set(avx512_flags -mavx512f -mavx512dq -mavx512bw -mavx512vl -mfma -mprefer-vector-width=512)

    # Instrumenting the unrolled kernels would take minutes, and they parse nothing.
    set(optimisation -O3)
    if(SANITIZE MATCHES fuzzer)
        set(optimisation -O1 -fno-sanitize=all)
    elseif(SANITIZE)
        set(optimisation -O1)
    endif()

    set(objects ${${objects_variable}})
    foreach(isa IN LISTS instruction_sets)
        add_library(qnoise_${isa} OBJECT ${ARGN})
        target_link_libraries(qnoise_${isa} PRIVATE ${usage})
        target_compile_definitions(qnoise_${isa} PRIVATE QN_ISA=${isa} QN_BUILDING_${isa})
        # Neither -fno flag changes a value; they let sqrt and selects vectorise.
        target_compile_options(qnoise_${isa} PRIVATE
            ${optimisation} -fno-math-errno -fno-trapping-math ${${isa}_flags})
        list(APPEND objects $<TARGET_OBJECTS:qnoise_${isa}>)
    endforeach()
    set(${objects_variable} ${objects} PARENT_SCOPE)
endfunction()
