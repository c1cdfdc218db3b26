// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace gr::wbp
{

/// What happens to the symbols on their way.
enum class channel_kind {
    awgn,     ///< white Gaussian noise is added
    rayleigh, ///< each fades on its own before the noise, and is then divided by its gain
    hard      ///< each becomes the point that is nearest to it after the noise
};

} // namespace gr::wbp
