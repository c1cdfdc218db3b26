// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <pmt/pmt.h>

/// The names of tags, metadata entries and message ports, the same in every block.
namespace gr::wbp::keys
{

inline const pmt::pmt_t ebn0_db = pmt::intern("ebn0_db");
inline const pmt::pmt_t esn0_db = pmt::intern("esn0_db");
/// Es/N0 in dB, as GNU Radio's estimators name it. Also the port for SNR messages.
inline const pmt::pmt_t snr = pmt::intern("snr");
/// A model's name or path: the port for a new one, and the key for a packet's own.
inline const pmt::pmt_t model = pmt::intern("model");
/// The port on which GNU Radio tells a block that a feeder is done.
inline const pmt::pmt_t system = pmt::intern("system");

inline const pmt::pmt_t ok = pmt::intern("ok");
inline const pmt::pmt_t stage = pmt::intern("stage");
inline const pmt::pmt_t iterations = pmt::intern("iterations");
inline const pmt::pmt_t corrected_bits = pmt::intern("corrected_bits");
inline const pmt::pmt_t confidence = pmt::intern("confidence");

/// Of packets only.
inline const pmt::pmt_t in = pmt::intern("in");
inline const pmt::pmt_t out = pmt::intern("out");
inline const pmt::pmt_t error = pmt::intern("error");
inline const pmt::pmt_t offset = pmt::intern("offset");
inline const pmt::pmt_t amplitude = pmt::intern("amplitude");
inline const pmt::pmt_t channel_gain = pmt::intern("channel_gain");
inline const pmt::pmt_t word_ok = pmt::intern("word_ok");
inline const pmt::pmt_t word_corrected_bits = pmt::intern("word_corrected_bits");
inline const pmt::pmt_t word_confidence = pmt::intern("word_confidence");

} // namespace gr::wbp::keys
