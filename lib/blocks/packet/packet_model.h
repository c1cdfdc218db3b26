// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wbp/model.h>
#include <pmt/pmt.h>

#include <optional>

namespace gr::wbp
{

/// The model that a packet's metadata names, if any. Refuses one that does not load. All
/// blocks share the models that were last named, and a file is read again once it
/// changes.
std::optional<model> model_named_in(const pmt::pmt_t& metadata);

} // namespace gr::wbp
