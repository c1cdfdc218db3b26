# The build tree has the shape of an installed one, so both find shipped data the same way.
# All paths between the parts are relative, so an installed tree can be moved.
set(WBP_DATA_DIR ${CMAKE_INSTALL_DATADIR}/gr-wbp)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${CMAKE_INSTALL_LIBDIR})
file(RELATIVE_PATH WBP_DATA_FROM_LIBRARY
     ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_DATADIR}/gr-wbp)
file(RELATIVE_PATH WBP_DATA_FROM_BIN
     ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/gr-wbp)
file(RELATIVE_PATH WBP_LIBRARY_FROM_BIN
     ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})

# In a run-time search path, the folder of the file that holds the path.
if(APPLE)
    set(WBP_ORIGIN @loader_path)
else()
    set(WBP_ORIGIN $ORIGIN)
endif()

# Shows a file or folder of the source tree among the build tree's data.
function(wbp_link_data source)
    get_filename_component(name ${source} NAME)
    file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/${WBP_DATA_DIR})
    file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${source}
         ${PROJECT_BINARY_DIR}/${WBP_DATA_DIR}/${name} SYMBOLIC)
endfunction()

wbp_link_data(models)
