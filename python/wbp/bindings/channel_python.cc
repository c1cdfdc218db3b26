// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_classes.h"

#include <gnuradio/wbp/awgn_channel.h>
#include <gnuradio/wbp/awgn_llr.h>
#include <gnuradio/wbp/pdu_llr.h>

#include <optional>

namespace gr::wbp
{
namespace
{

using optional_constellation = std::optional<digital::constellation_sptr>;

/// Python's constructors take the SNR by either name.
template <class Block>
Block with_esn0_db(Block block, std::optional<double> esn0_db)
{
    if (esn0_db)
        block->set_esn0_db(*esn0_db);
    return block;
}

template <class Block, class Class>
void bind_snr_methods(Class&& block)
{
    block.def("ebn0_db", &Block::ebn0_db, "The Eb/N0 in use, in dB.")
        .def("esn0_db", &Block::esn0_db, "The Es/N0 in use, in dB.")
        .def("set_ebn0_db",
             &Block::set_ebn0_db,
             "ebn0_db"_a,
             "Set the SNR for a message bit.")
        .def(
            "set_esn0_db", &Block::set_esn0_db, "esn0_db"_a, "Set the SNR for a symbol.");
}

template <class Block>
void bind_stream_channel(py::module& module, const char* name)
{
    const typename Block::options defaults;
    const auto make = [](double rate,
                         double ebn0_db,
                         std::optional<double> esn0_db,
                         std::uint64_t seed,
                         double amplitude,
                         const optional_constellation& points,
                         channel_kind channel) {
        return with_esn0_db(
            Block::make(
                rate, ebn0_db, seed, amplitude, points.value_or(nullptr), channel),
            esn0_db);
    };
    bind_snr_methods<Block>(stream_class<Block, gr::sync_block>(module, name, R"(
Adds white Gaussian noise, right out to 9 sigma, to one sample a symbol.
An "esn0_db" tag marks each new SNR. The message port "snr" takes one.
The optional output 1 gives the channel's gain for each sample, as the LLR block takes it.)")
                                .def(py::init(make),
                                     "rate"_a,
                                     "ebn0_db"_a = defaults.ebn0_db,
                                     py::kw_only(),
                                     "esn0_db"_a = py::none(),
                                     "seed"_a = defaults.seed,
                                     "amplitude"_a = defaults.amplitude,
                                     "constellation"_a = py::none(),
                                     "channel"_a = defaults.channel,
                                     R"(
rate: the code's k / n.
esn0_db: replaces ebn0_db.
seed: equal seeds give equal noise.
amplitude: the input is this times the constellation's points.
constellation: None means BPSK at -1 and +1.
channel: white noise alone, after Rayleigh fading, or followed by hard decisions.)"));
}

template <class Block>
void bind_stream_llr(py::module& module, const char* name)
{
    const typename Block::options defaults;
    const auto make = [](double rate,
                         double ebn0_db,
                         std::optional<double> esn0_db,
                         snr_source source,
                         double amplitude,
                         const optional_constellation& constellation,
                         bool max_log,
                         int window,
                         bool positive_is_one,
                         bool use_symbol_map) {
        const auto points = constellation.value_or(nullptr);
        return with_esn0_db(Block::make(rate,
                                        ebn0_db,
                                        source,
                                        amplitude,
                                        points,
                                        max_log,
                                        window,
                                        positive_is_one,
                                        use_symbol_map),
                            esn0_db);
    };
    bind_snr_methods<Block>(
        stream_class<Block>(module, name, R"(
Turns one sample a symbol into true LLRs, most significant bit first.
An "ebn0_db" tag marks each new SNR. The message port "snr" takes one.
After an equaliser, the optional input 1 takes the gain that each sample was divided by.)")
            .def(py::init(make),
                 "rate"_a,
                 "ebn0_db"_a = defaults.ebn0_db,
                 py::kw_only(),
                 "esn0_db"_a = py::none(),
                 "snr_source"_a = defaults.source,
                 "amplitude"_a = defaults.amplitude,
                 "constellation"_a = py::none(),
                 "max_log"_a = defaults.max_log,
                 "window"_a = defaults.window,
                 "positive_is_one"_a = defaults.positive_is_one,
                 "use_symbol_map"_a = defaults.use_symbol_map,
                 R"(
rate: the code's k / n.
esn0_db: replaces ebn0_db.
snr_source: the setting, "snr" tags (Es/N0 in dB), or a blind estimate of SNR and gain.
amplitude: the input is this times the constellation's points, plus noise; 0 tracks it.
constellation: None means BPSK on the real axis, with +1 for bit 1.
max_log: use only the nearest point for each bit value.
window: the time constant of the blind estimate, in samples.
positive_is_one: False inverts every bit, for BPSK with +1 for bit 0.
use_symbol_map: True suits digital.generic_mod; False suits constellation_encoder_bc and
    chunks_to_symbols_bc, which ignore the constellation's symbol map.)")
            .def("amplitude", &Block::amplitude, "The amplitude in use, set or tracked.")
            .def("set_amplitude",
                 &Block::set_amplitude,
                 "amplitude"_a,
                 "Set the amplitude; 0 tracks it."));
}

void bind_pdu_llr(py::module& module)
{
    const pdu_llr::options defaults;
    packet_class<pdu_llr, packet_block>(module, "pdu_llr", R"(
Turns PDUs of float or complex samples, one a symbol, into PDUs of true LLRs, and adds
the ebn0_db and amplitude that it used to the metadata. After an equaliser, the metadata's
channel_gain may hold the gain that each sample was divided by.)")
        .def(py::init([](double rate,
                         double ebn0_db,
                         snr_source source,
                         double amplitude,
                         const std::optional<digital::constellation_sptr>& constellation,
                         bool max_log,
                         int window,
                         bool positive_is_one,
                         bool use_symbol_map) {
                 return pdu_llr::make(rate,
                                      ebn0_db,
                                      source,
                                      amplitude,
                                      constellation.value_or(nullptr),
                                      max_log,
                                      window,
                                      positive_is_one,
                                      use_symbol_map);
             }),
             "rate"_a,
             "ebn0_db"_a = defaults.ebn0_db,
             "snr_source"_a = defaults.source,
             "amplitude"_a = defaults.amplitude,
             "constellation"_a = py::none(),
             "max_log"_a = defaults.max_log,
             "window"_a = defaults.window,
             "positive_is_one"_a = defaults.positive_is_one,
             "use_symbol_map"_a = defaults.use_symbol_map,
             R"(
rate: the code's.
amplitude: of the signal; 0, or a blind SNR, measures each packet's own.
window: the samples over which a blind SNR forgets earlier packets.
constellation: None is BPSK on the real axis.
use_symbol_map: True suits digital.generic_mod; False suits constellation_encoder_bc and
    chunks_to_symbols_bc, which ignore the constellation's symbol map.)")
        .def("ebn0_db", &pdu_llr::ebn0_db, "The last Eb/N0 set, stated or estimated.")
        .def("set_ebn0_db", &pdu_llr::set_ebn0_db, "ebn0_db"_a, "Set the SNR.")
        .def("set_amplitude", &pdu_llr::set_amplitude, "amplitude"_a, "0 measures it.")
        .def("set_rate", &pdu_llr::set_rate, "rate"_a, "Follow a change of code.");
}

} // namespace

void bind_channel_blocks(py::module& module)
{
    py::enum_<channel_kind>(
        module, "channel_kind", "What happens to the symbols on their way.")
        .value("awgn", channel_kind::awgn, "white noise")
        .value("rayleigh",
               channel_kind::rayleigh,
               "fading and white noise, then division by the gain")
        .value("hard", channel_kind::hard, "white noise, then the nearest point");
    bind_stream_channel<awgn_channel_ff>(module, "awgn_channel_ff");
    bind_stream_channel<awgn_channel_cc>(module, "awgn_channel_cc");
    bind_stream_llr<awgn_llr_ff>(module, "awgn_llr_ff");
    bind_stream_llr<awgn_llr_cf>(module, "awgn_llr_cf");
    bind_pdu_llr(module);
}

} // namespace gr::wbp
