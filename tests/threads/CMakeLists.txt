add_executable(qa_threads qa_threads.cc)
target_compile_options(qa_threads PRIVATE -O1)
target_link_libraries(qa_threads PRIVATE qa_support gnuradio-wbp)
add_test(NAME qa_threads COMMAND qa_threads WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
set_tests_properties(qa_threads PROPERTIES LABELS flowgraph TIMEOUT 300
    ENVIRONMENT "TSAN_OPTIONS=halt_on_error=1:suppressions=tests/threads/tsan.supp")
