// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "channel/demapper.h"

#include <gnuradio/digital/constellation.h>

namespace gr::wbp
{

/// The points that the stock modulator sends for each label, its symbol map included.
/// No constellation gives none.
std::optional<core::symbol_set>
symbols_of(const digital::constellation_sptr& constellation);

} // namespace gr::wbp
