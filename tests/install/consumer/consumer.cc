// SPDX-License-Identifier: GPL-3.0-or-later
// Another project's program: it knows gr-wbp only through find_package.
#include <gnuradio/blocks/vector_sink.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/top_block.h>
#include <gnuradio/wbp/decoder.h>

#include <iostream>

int main()
{
    const gr::wbp::model model("bch_63_36");
    std::vector<float> llrs(model.n(), 4); // the all-ones codeword
    llrs[3] = llrs[20] = -2;

    const auto flowgraph = gr::make_top_block("consumer");
    const auto decoder = gr::wbp::decoder_fb::make(model);
    const auto sink = gr::blocks::vector_sink_b::make();
    flowgraph->connect(gr::blocks::vector_source_f::make(llrs), 0, decoder, 0);
    flowgraph->connect(decoder, 0, sink, 0);
    flowgraph->run();

    const bool corrected = sink->data() == std::vector<std::uint8_t>(model.k(), 1);
    std::cout << (corrected ? "corrected both errors\n" : "decoded wrongly\n");
    return corrected ? 0 : 1;
}
