// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/wbp/pdu_llr.h>

#include "blocks/keys.h"
#include "blocks/messages.h"
#include "blocks/packet_data.h"
#include "blocks/packet_transport.h"
#include "blocks/settings.h"
#include "blocks/symbols.h"
#include "channel/blind_estimator.h"
#include "support/snr.h"

#include <mutex>

namespace gr::wbp
{
namespace
{

class pdu_llr_impl : public pdu_llr, public pdu_transport
{
public:
    pdu_llr_impl(double rate, const options& settings)
        : gr::block("pdu_llr",
                    gr::io_signature::make(0, 0, 0),
                    gr::io_signature::make(0, 0, 0)),
          d_source(settings.source),
          d_window(in_range("window", settings.window, 1, 1 << 30)),
          d_demapper(symbols_of(settings.constellation),
                     settings.max_log,
                     settings.positive_is_one),
          d_ebn0_db(checked_snr_db(settings.ebn0_db)),
          d_rate(rate_per_symbol(rate)),
          d_estimator(d_demapper.signal(), d_rate, d_ebn0_db, d_window)
    {
        pdu_llr_impl::set_amplitude(settings.amplitude);
        listen(keys::snr, [this](const pmt::pmt_t& message) {
            const std::lock_guard lock(d_mutex);
            d_ebn0_db = stated_ebn0_db(message, d_rate).value_or(d_ebn0_db);
        });
    }

    double ebn0_db() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_ebn0_db;
    }

    void set_ebn0_db(double ebn0_db) override
    {
        const std::lock_guard lock(d_mutex);
        d_ebn0_db = checked_snr_db(ebn0_db);
    }

    void set_amplitude(double amplitude) override
    {
        const std::lock_guard lock(d_mutex);
        d_amplitude = in_range("amplitude", amplitude, 0.0, max_amplitude);
    }

    void set_rate(double rate) override
    {
        const std::lock_guard lock(d_mutex);
        d_rate = rate_per_symbol(rate);
        d_estimator =
            core::blind_estimator(d_demapper.signal(), d_rate, d_ebn0_db, d_window);
    }

private:
    double rate_per_symbol(double rate) const
    {
        return checked_rate(rate) * d_demapper.bits_per_symbol();
    }

    pmt::pmt_t convert(pmt::pmt_t& metadata, const pmt::pmt_t& data) override
    {
        const bool real = d_demapper.signal().real;
        if (pmt::is_c32vector(data))
            return demap(metadata, pmt::c32vector_elements(data));
        if (pmt::is_f32vector(data) && real)
            return demap(metadata, pmt::f32vector_elements(data));
        core::refuse("it holds ",
                     contents_of(data),
                     real ? ", not float or complex samples" : ", not complex samples");
    }

    template <class Sample>
    pmt::pmt_t demap(pmt::pmt_t& metadata, const std::vector<Sample>& samples)
    {
        const std::size_t symbols = samples.size() / d_demapper.samples_per_symbol();
        if (symbols == 0 || symbols * d_demapper.samples_per_symbol() != samples.size())
            core::refuse("its ", samples.size(), " samples are not one or more symbols");

        const std::lock_guard lock(d_mutex);
        const core::channel_state channel = channel_of(metadata, samples);
        std::vector<float> llr(symbols * d_demapper.bits_per_symbol());
        d_demapper.demap(samples.data(), symbols, channel, llr.data());
        metadata = pmt::dict_add(metadata, keys::ebn0_db, pmt::from_double(d_ebn0_db));
        metadata =
            pmt::dict_add(metadata, keys::amplitude, pmt::from_double(channel.amplitude));
        return pmt::init_f32vector(llr.size(), llr);
    }

    template <class Sample>
    core::channel_state channel_of(const pmt::pmt_t& metadata,
                                   const std::vector<Sample>& samples)
    {
        if (d_source == snr_source::blind) {
            const core::channel_state channel =
                d_estimator.add(samples.data(), samples.size());
            d_ebn0_db = core::ebn0_db_of(channel.esn0_db, d_rate);
            return channel;
        }
        if (d_source == snr_source::tags)
            d_ebn0_db = stated_ebn0_db(metadata, d_rate).value_or(d_ebn0_db);
        const double esn0_db = core::esn0_db_of(d_ebn0_db, d_rate);
        if (d_amplitude > 0)
            return { d_amplitude, esn0_db };

        // The estimator measures the power; its own SNR gives way to the known one.
        const core::channel_state blind = d_estimator.add(samples.data(), samples.size());
        const auto share = [this](double db) {
            return core::amplitude_of(d_demapper.signal(), 1, db);
        };
        return { blind.amplitude * share(esn0_db) / share(blind.esn0_db), esn0_db };
    }

    const snr_source d_source;
    const int d_window;
    core::demapper d_demapper;

    mutable std::mutex d_mutex;
    double d_amplitude = 1, d_ebn0_db;
    double d_rate; // information bits a symbol
    core::blind_estimator d_estimator;
};

} // namespace

pdu_llr::sptr pdu_llr::make_with(double rate, const options& settings)
{
    return gnuradio::make_block_sptr<pdu_llr_impl>(rate, settings);
}

pdu_llr::sptr pdu_llr::make(double rate,
                            double ebn0_db,
                            snr_source source,
                            double amplitude,
                            const digital::constellation_sptr& constellation,
                            bool max_log,
                            int window,
                            bool positive_is_one)
{
    return make_with(
        rate,
        { ebn0_db, source, amplitude, constellation, max_log, window, positive_is_one });
}

} // namespace gr::wbp
