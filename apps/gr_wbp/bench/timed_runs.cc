// SPDX-License-Identifier: GPL-3.0-or-later
#include "bench/timed_runs.h"

#include "matrix_io/matrix_writer.h"
#include "support/error.h"
#include "support/files.h"

#include <gnuradio/blocks/null_sink.h>
#include <gnuradio/constants.h>
#include <gnuradio/fec/ldpc_decoder.h>
#include <gnuradio/fec/ldpc_encoder.h>
#include <gnuradio/sync_block.h>
#include <gnuradio/top_block.h>
#include <gnuradio/wbp/decoder.h>
#include <gnuradio/wbp/fec_encoder.h>

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <filesystem>

namespace gr::wbp::bench
{
namespace
{

/// Up to 3.10.5 it takes a sigma and makes LLRs of y / (2 sigma^2); later ones have none.
template <class... Arguments>
fec::generic_decoder::sptr make_for_llrs(fec::generic_decoder::sptr (*make)(Arguments...),
                                         const std::string& file,
                                         int iterations)
{
    if constexpr (sizeof...(Arguments) == 3)
        return make(file, std::sqrt(0.5F), iterations);
    else
        return make(file, iterations);
}

class temporary_alist
{
public:
    explicit temporary_alist(const core::sparse_matrix& h)
        : d_path(std::filesystem::temp_directory_path() / "gr_wbp_bench_XXXXXX")
    {
        const int descriptor = mkstemp(d_path.data());
        if (descriptor < 0)
            core::refuse("cannot create ", d_path, ": ", std::strerror(errno));
        close(descriptor);
        core::write_file(d_path, core::format_alist(h));
    }
    ~temporary_alist() { unlink(d_path.c_str()); }

    const std::string& path() const { return d_path; }

private:
    std::string d_path;
};

/// The stock Vector Source copies item by item, which costs up to a tenth of decoding.
class memory_source : public sync_block
{
public:
    memory_source(std::vector<float> samples, std::size_t laps)
        : sync_block("memory_source",
                     io_signature::make(0, 0, 0),
                     io_signature::make(1, 1, sizeof(float))),
          d_samples(std::move(samples)),
          d_total(laps * d_samples.size())
    {
    }

    bool start() override
    {
        d_sent = 0;
        return true;
    }

    int work(int room,
             gr_vector_const_void_star& /*inputs*/,
             gr_vector_void_star& outputs) override
    {
        if (d_sent == d_total)
            return WORK_DONE;
        const std::size_t first = d_sent % d_samples.size();
        const std::size_t count = std::min<std::size_t>(room, d_samples.size() - first);
        std::copy_n(d_samples.data() + first, count, static_cast<float*>(outputs[0]));
        d_sent += count;
        return int(count);
    }

private:
    std::vector<float> d_samples;
    std::size_t d_total, d_sent = 0;
};

} // namespace

stock_decoder
make_stock_decoder(const core::code& code, int iterations, const std::vector<float>& llrs)
{
    const temporary_alist file(code.h());
    const auto decoder = make_for_llrs(&fec::ldpc_decoder::make, file.path(), iterations);
    const std::size_t n = code.n();
    const std::size_t k = code.k();
    return { [decoder, n, k, input = llrs](std::uint8_t* bits) mutable {
                for (std::size_t frame = 0; frame < input.size() / n; ++frame)
                    decoder->generic_work(&input[frame * n], bits + frame * k);
            },
             info_positions_of(*fec::ldpc_encoder::make(file.path())) };
}

std::function<void()> make_flowgraph(const core::model_ptr& model,
                                     const std::vector<float>& llrs,
                                     std::size_t laps,
                                     double ebn0_db,
                                     int threads)
{
    const auto graph = make_top_block("bench", false);
    const auto source = gnuradio::make_block_sptr<memory_source>(llrs, laps);
    decoder_fb::options options;
    options.ebn0_db = ebn0_db;
    options.threads = threads;
    const auto decoder = decoder_fb::make_with(wbp::model(model), options);
    source->set_min_output_buffer(0, 1 << 18);
    decoder->set_min_output_buffer(0, 1 << 18);
    graph->connect(source, 0, decoder, 0);
    graph->connect(decoder, 0, blocks::null_sink::make(1), 0);
    return [graph] { graph->run(); };
}

std::string stock_matrix_directory() { return prefix() + "/share/gnuradio/fec/ldpc"; }

} // namespace gr::wbp::bench
