// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wbp/model.h>
#include <pmt/pmt.h>

#include <functional>
#include <optional>

namespace gr
{
class logger;
}

namespace gr::wbp
{

/// The Eb/N0 in dB that a tag or a metadata entry states, if its key is `ebn0_db`,
/// `esn0_db` or `snr` and its value is a finite number. `rate` is information bits a
/// symbol.
std::optional<double>
stated_ebn0_db(const pmt::pmt_t& key, const pmt::pmt_t& value, double rate);

/// The same for a message: a bare number (Es/N0), a (key . value) pair or a dictionary.
std::optional<double> stated_ebn0_db(const pmt::pmt_t& message, double rate);

/// Loads the model that a message names, bare or as the value of a pair, and passes it to
/// `set_model`. A failure of either is logged, not thrown.
void load_model_message(const pmt::pmt_t& message,
                        gr::logger& log,
                        const std::function<void(const model&)>& set_model);

/// The stage's name, as a symbol.
const pmt::pmt_t& stage_symbol(stage decided_by);

/// `metadata` with ok, stage, iterations, corrected_bits and confidence added.
pmt::pmt_t with_report(pmt::pmt_t metadata, const frame_report& report);

} // namespace gr::wbp
