# Has PYTHON write the type stub of the bindings in PACKAGE. The module works without one, so
# a failure is only a warning.

# The build's LIBRARIES come before those of any installed copy.
string(JOIN : search_path ${LIBRARIES} $ENV{LD_LIBRARY_PATH})
set(ENV{LD_LIBRARY_PATH} "${search_path}")

file(REMOVE "${PACKAGE}/wbp_python.pyi" "${PACKAGE}/py.typed")
execute_process(
    COMMAND "${PYTHON}" -B "${CMAKE_CURRENT_LIST_DIR}/../python/make_stub.py" "${PACKAGE}"
    RESULT_VARIABLE status ERROR_VARIABLE errors)
if(NOT status EQUAL 0)
    message(WARNING "gr-wbp will have no type stub, which only editors and mypy would use.\n"
                    "make_stub.py gave: ${status}\n${errors}")
endif()
