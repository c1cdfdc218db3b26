if(NOT CPPUNIT_FOUND)
    message(FATAL_ERROR "The tests need CppUnit: install it, or set BUILD_TESTING=OFF")
endif()

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cc)
add_library(qa_support OBJECT ${support_sources})
target_include_directories(qa_support PUBLIC support)
target_compile_definitions(qa_support PRIVATE ${WBP_SIMD_DEFINITIONS})
target_link_libraries(qa_support PUBLIC wbp-core hwy::hwy PkgConfig::CPPUNIT)

# One program for each layer of the core.
add_custom_target(core_tests)
foreach(layer code model decode sim train)
    file(GLOB sources CONFIGURE_DEPENDS ${layer}/*.cc)
    if(sources)
        add_executable(qa_${layer} ${sources})
        set_target_properties(qa_${layer} PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
        target_compile_options(qa_${layer} PRIVATE -O1)
        target_link_libraries(qa_${layer} PRIVATE qa_support)
        add_dependencies(core_tests qa_${layer})
        add_test(NAME qa_${layer} COMMAND qa_${layer} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
        set_tests_properties(qa_${layer} PROPERTIES LABELS core)
    endif()
endforeach()

if(NOT WBP_CORE_ONLY)
    add_subdirectory(threads)

    # Projects of their own build these. Listing them here lets clang-tidy find them.
    file(GLOB standalone CONFIGURE_DEPENDS fuzz/*.cc install/consumer/*.cc)
    add_library(standalone_sources OBJECT EXCLUDE_FROM_ALL ${standalone})
    set_target_properties(standalone_sources PROPERTIES UNITY_BUILD OFF)
    target_link_libraries(standalone_sources PRIVATE wbp-core gnuradio-wbp)

    set(cli_environment WBP_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
    if(WBP_MPI AND MPI_C_HEADER_DIR MATCHES "open-?mpi")
        list(APPEND cli_environment WBP_OPEN_MPI=${MPIEXEC_EXECUTABLE})
    endif()
    file(GLOB cli_tests CONFIGURE_DEPENDS cli/qa_*.py)
    foreach(test ${cli_tests})
        get_filename_component(name ${test} NAME_WE)
        string(REPLACE qa_ qa_cli_ name ${name})
        add_test(NAME ${name} COMMAND ${PYTHON_EXECUTABLE} -B ${test}
                 WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
        set_tests_properties(${name} PROPERTIES LABELS cli TIMEOUT 300
            ENVIRONMENT "${cli_environment}")
    endforeach()
endif()
