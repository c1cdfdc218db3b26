# Chooses the instruction sets for which Highway compiles each kernel.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)")
    # The kernels need fixed-size vectors, which rules out SVE.
    set(every_sve "HWY_SVE|HWY_SVE2")
    if(HWY_VERSION VERSION_GREATER_EQUAL 1.0)
        string(APPEND every_sve "|HWY_SVE_256|HWY_SVE2_128")
    endif()
    # Every such CPU has NEON, but Highway 1.0.3 would pick it at run time only where there
    # is AES too, which the Raspberry Pi 3 and 4 lack.
    set(WBP_SIMD_DEFINITIONS HWY_COMPILE_ONLY_STATIC "HWY_DISABLED_TARGETS=(${every_sve})")
else()
    # CPUs older than SSE4 take the baseline. Highway gives the lower bits to the variants
    # of AVX-512, which grow with each version and would only compile the same code again.
    set(WBP_SIMD_DEFINITIONS "HWY_DISABLED_TARGETS=(HWY_SSSE3|(HWY_AVX3-1))")
endif()
