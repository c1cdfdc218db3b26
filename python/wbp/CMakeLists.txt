# The Python package. PYTHONPATH=BUILD/python imports it from the build tree.
set(package ${PROJECT_BINARY_DIR}/python/gnuradio/wbp)
set(destination ${GR_PYTHON_DIR}/gnuradio/wbp)
get_filename_component(full_destination ${destination} ABSOLUTE
                       BASE_DIR ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH library_from_package ${full_destination} ${CMAKE_INSTALL_FULL_LIBDIR})

# GNU Radio's package searches its own folder first, where an installed gr-wbp would hide this
# build. This one, which is not installed, searches in the order of PYTHONPATH.
file(WRITE ${PROJECT_BINARY_DIR}/python/gnuradio/__init__.py
     "from pkgutil import extend_path\n\n__path__ = extend_path(__path__, __name__)\n")

file(GLOB sources CONFIGURE_DEPENDS bindings/*.cc)
pybind11_add_module(wbp_python NO_EXTRAS ${sources})
# Glue code gains nothing from more optimisation, and it is the slowest part to compile.
target_compile_options(wbp_python PRIVATE -O1)
target_link_libraries(wbp_python PRIVATE gnuradio-wbp wbp-core)
# Modules share types only if pybind11's settings agree, and conda-forge's GNU Radio has its own.
file(READ ${Gnuradio_DIR}/GrPybind.cmake gnuradio_recipe)
string(REGEX MATCHALL "PYBIND11_[A-Z_]+=\"[^\"]*\"" abi_definitions "${gnuradio_recipe}")
target_compile_definitions(wbp_python PRIVATE ${abi_definitions})
set_target_properties(wbp_python PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY ${package} UNITY_BUILD_BATCH_SIZE 0
    INSTALL_RPATH "${WBP_ORIGIN}/${library_from_package}")
install(TARGETS wbp_python DESTINATION ${destination})

# The stub comes from the module itself, so the two cannot differ.
if(NOT CMAKE_CROSSCOMPILING AND NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize")
    set_target_properties(wbp_python PROPERTIES
        LINK_DEPENDS ${PROJECT_SOURCE_DIR}/python/make_stub.py)
    add_custom_command(TARGET wbp_python POST_BUILD VERBATIM
        COMMAND ${CMAKE_COMMAND} -DPYTHON=${PYTHON_EXECUTABLE} -DPACKAGE=${package}
                -DLIBRARIES=${CMAKE_LIBRARY_OUTPUT_DIRECTORY}
                -P ${PROJECT_SOURCE_DIR}/cmake/make_stub.cmake)
    install(FILES ${package}/wbp_python.pyi ${package}/py.typed
            DESTINATION ${destination} OPTIONAL)
endif()

file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.py)
foreach(module ${modules})
    configure_file(${module} ${package}/${module} COPYONLY)
endforeach()
install(FILES ${modules} DESTINATION ${destination})
