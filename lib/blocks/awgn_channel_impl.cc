// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/wbp/awgn_channel.h>

#include "blocks/settings.h"
#include "blocks/stream_ports.h"
#include "blocks/symbols.h"
#include "channel/noise.h"
#include "support/snr.h"

#include <volk/volk.h>

#include <atomic>

namespace gr::wbp
{
namespace
{

template <class Sample>
class awgn_channel_impl : public awgn_channel<Sample>
{
public:
    awgn_channel_impl(double rate, double symbol_energy, std::uint64_t seed)
        : gr::sync_block("wbp_awgn_channel",
                         io_signature::make(1, 1, sizeof(Sample)),
                         io_signature::make(1, 1, sizeof(Sample))),
          d_rate(rate),
          d_symbol_energy(symbol_energy),
          d_noise(seed)
    {
        this->message_port_register_in(keys::snr);
        this->set_msg_handler(keys::snr, snr_handler(this, d_rate));
    }

    double ebn0_db() const override { return d_ebn0_db; }
    double esn0_db() const override { return core::esn0_db_of(d_ebn0_db, d_rate); }
    void set_ebn0_db(double db) override { d_ebn0_db = checked_snr_db(db); }
    void set_esn0_db(double db) override { set_ebn0_db(core::ebn0_db_of(db, d_rate)); }

    bool start() override
    {
        d_tagged.reset();
        return true;
    }

    int work(int samples,
             gr_vector_const_void_star& inputs,
             gr_vector_void_star& outputs) override
    {
        const double db = esn0_db();
        if (d_tagged != db)
            this->add_item_tag(
                0, this->nitems_written(0), keys::esn0_db, pmt::from_double(db));
        d_tagged = db;

        // Each real axis has half of N0.
        const float sigma = std::sqrt(d_symbol_energy / core::from_db(db) / 2);
        const std::size_t count = samples * (std::is_same_v<Sample, float> ? 1 : 2);
        auto* out = static_cast<float*>(outputs[0]);
        d_noise.fill(d_drawn, count, out);
        d_drawn += count;
        volk_32f_s32f_multiply_32f(out, out, sigma, count);
        volk_32f_x2_add_32f(out, out, static_cast<const float*>(inputs[0]), count);
        return samples;
    }

private:
    const double d_rate, d_symbol_energy; // information bits and energy in a symbol
    const core::gaussian_source d_noise;
    std::atomic<double> d_ebn0_db{ 0 };
    std::optional<double> d_tagged;
    std::uint64_t d_drawn = 0;
};

} // namespace

template <class Sample>
typename awgn_channel<Sample>::sptr
awgn_channel<Sample>::make_with(double rate, const options& settings)
{
    const core::demapper symbols(symbols_of(settings.constellation));
    symbols.require_carried_by<Sample>();
    const double gain =
        in_range("amplitude", settings.amplitude, min_amplitude, max_amplitude);
    auto block = gnuradio::make_block_sptr<awgn_channel_impl<Sample>>(
        checked_rate(rate) * symbols.bits_per_symbol(),
        gain * gain * symbols.signal().power * symbols.samples_per_symbol(),
        settings.seed);
    block->set_ebn0_db(settings.ebn0_db);
    return block;
}

template <class Sample>
typename awgn_channel<Sample>::sptr
awgn_channel<Sample>::make(double rate,
                           double ebn0_db,
                           std::uint64_t seed,
                           double amplitude,
                           const digital::constellation_sptr& constellation)
{
    return make_with(rate, { ebn0_db, seed, amplitude, constellation });
}

template class awgn_channel<float>;
template class awgn_channel<gr_complex>;

} // namespace gr::wbp
