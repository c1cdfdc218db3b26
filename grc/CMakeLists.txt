# GRC's block definitions. GRC_BLOCKS_PATH=BUILD/share/gnuradio/grc/blocks finds them
# in the build tree. Files named *.in are given the list of shipped models.
set(destination ${CMAKE_INSTALL_DATADIR}/gnuradio/grc/blocks)

file(GLOB models CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/models
     ${PROJECT_SOURCE_DIR}/models/*.json)
list(TRANSFORM models REPLACE "\\.json$" "")
list(SORT models COMPARE NATURAL)
list(JOIN models ", " WBP_SHIPPED_MODELS)

file(GLOB definitions CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.yml *.yml.in)
foreach(definition ${definitions})
    string(REGEX REPLACE "\\.in$" "" name ${definition})
    configure_file(${definition} ${PROJECT_BINARY_DIR}/${destination}/${name} @ONLY)
    install(FILES ${PROJECT_BINARY_DIR}/${destination}/${name} DESTINATION ${destination})
endforeach()
