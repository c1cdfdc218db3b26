# The FT8 receiver joins the core where GNU Radio has brought FFTW along.
file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_library(wbp-ft8 OBJECT ${sources})
set_target_properties(wbp-ft8 PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
target_include_directories(wbp-ft8 PRIVATE .. ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(wbp-ft8 PRIVATE Boost::headers PkgConfig::WBP_FFTW)
# Its loops over tones and frequencies are written for the compiler to vectorise.
target_compile_options(wbp-ft8 PRIVATE
    $<$<CONFIG:Release>:-O3> $<$<NOT:$<BOOL:${APPLE}>>:-fno-semantic-interposition>)
target_link_libraries(wbp-core PRIVATE PkgConfig::WBP_FFTW ${WBP_FFTW_THREADS})
target_sources(wbp-core PRIVATE $<TARGET_OBJECTS:wbp-ft8>)
