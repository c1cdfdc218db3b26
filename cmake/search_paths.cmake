# Chooses where the Python package goes, and warns if Python or GRC will not look there.

# Warns unless `folder` is in the list `searched`, or in the environment's `variable`.
function(wbp_warn_unless_searched program folder searched variable)
    get_filename_component(folder "${folder}" ABSOLUTE BASE_DIR "${CMAKE_INSTALL_PREFIX}")
    string(REPLACE ":" ";" from_environment "$ENV{${variable}}")
    foreach(candidate IN LISTS searched from_environment)
        get_filename_component(candidate "${candidate}" ABSOLUTE)
        if(candidate STREQUAL folder)
            return()
        endif()
    endforeach()
    message(WARNING "${program} will not find gr-wbp in this prefix until you set:\n"
                    "  export ${variable}=\"${folder}:$${variable}\"")
endfunction()

wbp_ask_python(python_sites [[
import site
print(";".join(site.getsitepackages() + [site.getusersitepackages()]))]])

# GNU Radio's own choice for the prefix /usr is a folder that Debian's Python never reads.
if(NOT DEFINED CACHE{GR_PYTHON_DIR})
    foreach(site IN LISTS python_sites)
        file(RELATIVE_PATH relative "${CMAKE_INSTALL_PREFIX}" "${site}")
        if(relative MATCHES "^lib")
            set(GR_PYTHON_DIR ${relative})
            break()
        endif()
    endforeach()
endif()
wbp_warn_unless_searched(Python "${GR_PYTHON_DIR}" "${python_sites}" PYTHONPATH)

wbp_ask_python(grc_folders [[
from gnuradio import gr
folders = [gr.prefs().get_string("grc", kind + "_blocks_path", "") for kind in ("global", "local")]
print(":".join(folders).replace(":", ";"))]])
wbp_warn_unless_searched("GNU Radio Companion" "${CMAKE_INSTALL_DATADIR}/gnuradio/grc/blocks"
                         "${grc_folders}" GRC_BLOCKS_PATH)
