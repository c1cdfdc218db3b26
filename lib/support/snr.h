// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cmath>

namespace gr::wbp::core
{

inline double from_db(double db) { return std::pow(10.0, db / 10); }
inline double to_db(double ratio) { return 10 * std::log10(ratio); }

/// Es/N0 for one code bit, as with BPSK.
inline double esn0_db_of(double ebn0_db, double rate) { return ebn0_db + to_db(rate); }
inline double ebn0_db_of(double esn0_db, double rate) { return esn0_db - to_db(rate); }

/// A true LLR has mean +-4 Es/N0, and twice that variance.
inline double llr_mean(double esn0_db) { return 4 * from_db(esn0_db); }

} // namespace gr::wbp::core
