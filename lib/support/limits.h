// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>

/// The largest input accepted. Readers check these before they allocate.
namespace gr::wbp::core::limits
{

constexpr int columns = 1 << 17;
constexpr int rows = 1 << 18;
constexpr int edges = 1 << 23;
/// Operations on 64-bit words to solve the checks that substitution alone cannot.
constexpr double elimination_work = 2e11;
constexpr double standard_form_entries = 1 << 28; ///< k times n, for a `:std` matrix
constexpr int search_columns = 1024;              ///< of a code whose checks are searched
constexpr int search_rows = 10000;                ///< the N of `:ocN`
constexpr int nonsystematic_bits = 2048;          ///< the k of such a code
constexpr int search_effort = 10000;
constexpr int iterations = 10000; ///< over all RRD stages
constexpr std::size_t file_bytes = std::size_t{ 256 } << 20;
constexpr int json_depth = 32;
constexpr int threads = 1024;
constexpr int effort = 5;
constexpr int osd_columns = 8192;

} // namespace gr::wbp::core::limits
