// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

PYBIND11_MODULE(wbp_python, module)
{
    // These define the base classes and argument types of ours.
    for (const char* name : { "gnuradio.gr", "gnuradio.digital", "gnuradio.fec" })
        py::module::import(name);

    using namespace gr::wbp;
    bind_model(module);
    bind_stream_blocks(module);
    bind_packets(module);
    bind_channel_blocks(module);
    bind_ft8(module);
    bind_fec(module);
    bind_batches(module);
    bind_weights(module);
    bind_training(module);
}
