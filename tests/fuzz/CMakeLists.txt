# SPDX-License-Identifier: GPL-3.0-or-later
# A project of its own, since libFuzzer needs Clang. scripts/fuzz builds and runs it.
cmake_minimum_required(VERSION 3.18)
project(gr-wbp-fuzz LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 17)
get_filename_component(root ../.. ABSOLUTE)
find_package(Boost REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(ZLIB REQUIRED)

# The harnesses hold the core, so they stand where its library would.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_INSTALL_LIBDIR lib)
file(CREATE_LINK ${root}/models ${PROJECT_BINARY_DIR}/models SYMBOLIC)

add_library(wbp-core STATIC)
foreach(layer support matrix_io code model)
    file(GLOB sources CONFIGURE_DEPENDS ${root}/lib/${layer}/*.cc)
    target_sources(wbp-core PRIVATE ${sources})
    set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${layer})
endforeach()
set_target_properties(wbp-core PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
target_include_directories(wbp-core PUBLIC ${root}/lib ${root}/include)
target_compile_definitions(wbp-core PUBLIC WBP_DATA_FROM_LIBRARY=".." _GLIBCXX_ASSERTIONS)
target_compile_options(wbp-core PUBLIC -O1 -gline-tables-only
    -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
target_link_libraries(wbp-core PUBLIC Boost::headers nlohmann_json::nlohmann_json ZLIB::ZLIB)
add_subdirectory(${root}/lib/matrix_io/mat_reader mat_reader)

foreach(harness matrix_file code_name parameter_file)
    add_executable(${harness} ${harness}.cc)
    target_link_libraries(${harness} PRIVATE wbp-core -fsanitize=fuzzer,address,undefined)
endforeach()
