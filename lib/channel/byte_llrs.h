// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace gr::wbp::core
{

/// The LLR given to a hard bit 1: in size, that of a bit which is wrong once in 55 times.
constexpr float llr_of_hard_one(bool positive_is_one) { return positive_is_one ? 4 : -4; }

/// A soft value in an unsigned byte, where 128 is no information.
constexpr float llr_of_unsigned_byte(int byte) { return float(byte - 128); }

} // namespace gr::wbp::core
