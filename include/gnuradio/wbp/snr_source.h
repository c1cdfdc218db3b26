// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace gr::wbp
{

/// Where a block learns the SNR.
enum class snr_source {
    fixed, ///< its setting, which setters and messages change
    tags,  ///< tags or PDU metadata; its setting until the first of them
    blind  ///< its own estimate from the samples
};

} // namespace gr::wbp
