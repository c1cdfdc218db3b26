cmake_minimum_required(VERSION 3.18)
project(gr-wbp VERSION 1.0.0 LANGUAGES CXX C
        DESCRIPTION "Soft decoders for short block codes, for GNU Radio")

option(WBP_CORE_ONLY "Build only the core and its tests, without GNU Radio" OFF)
find_package(PkgConfig REQUIRED)
pkg_check_modules(CPPUNIT IMPORTED_TARGET cppunit)
option(BUILD_TESTING "Build the tests (the default where CppUnit is found)" ${CPPUNIT_FOUND})
option(CMAKE_UNITY_BUILD "Compile each folder as one file: a quicker first build" ON)
option(WBP_MPI "Let gr_wbp sim run under mpirun, if MPI is found" ON)

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
# The kernels are vectorised by hand, so -O3 would only slow the build.
string(REPLACE -O3 -O2 CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
# Fused operations only where the source asks, so that every kernel rounds alike.
add_compile_options(-Wall -Wextra -ffp-contract=off -fno-math-errno)

if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)")
    # Every such CPU has NEON, but Highway 1.0.3 would pick it at run time only where there
    # is AES too, which the Raspberry Pi 3 and 4 lack. The kernels need fixed-size vectors.
    set(WBP_SIMD_DEFINITIONS HWY_COMPILE_ONLY_STATIC
        "HWY_DISABLED_TARGETS=(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)")
else()
    # CPUs older than SSE4 take the scalar path.
    set(WBP_SIMD_DEFINITIONS HWY_DISABLED_TARGETS=HWY_SSSE3)
endif()

include(GNUInstallDirs)
include(cmake/layout.cmake)

enable_testing()
add_subdirectory(lib)
if(NOT WBP_CORE_ONLY)
    set(WBP_GNURADIO_COMPONENTS blocks fft filter analog digital fec)
    find_package(Gnuradio "3.10" REQUIRED COMPONENTS ${WBP_GNURADIO_COMPONENTS})
    include(cmake/search_paths.cmake)
    add_subdirectory(lib/blocks)
    add_subdirectory(apps)
    add_subdirectory(python/wbp)
    add_subdirectory(grc)
    include(cmake/install.cmake)
    include(cmake/package.cmake)
endif()
if(BUILD_TESTING)
    add_subdirectory(tests)
endif()
