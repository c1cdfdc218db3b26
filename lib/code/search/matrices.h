// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/code.h"

/// Other parity-check matrices for the same code. Each refuses a code for which it is not
/// feasible. Searches are repeatable, and take longer and do better as `effort` grows.
namespace gr::wbp::core
{

/// The code whose words are the sums of the generator's rows. Where the generator is
/// systematic, the message goes where it puts it.
code_definition generated_code(const std::string& name, const sparse_matrix& generator);

/// Makes such a code send m G, where the generator G is not systematic.
void send_as_products(code_definition& made, const sparse_matrix& generator);

/// Row i is what message bit i adds to the sent word.
sparse_matrix generator_matrix(const code& of);

/// The systematic form: each parity bit is in one row.
sparse_matrix standard_matrix(const code& of);

/// Independent rows that all have the same weight.
sparse_matrix right_regular_matrix(const code& of, int effort);

/// `rows` light checks with few 4-cycles. With n - k rows, this is the cycle-reduced
/// matrix.
sparse_matrix cycle_reduced_matrix(const code& of, int rows, int effort);

/// Replaces h with the lightest checks that a few seconds' search finds. It keeps the
/// information positions, and takes any length.
void use_sparse_checks(code_definition& changed);

/// The same rows, in runs that share no bit. The layered schedule can update such a run
/// at once, which makes a lone frame several times as quick.
sparse_matrix in_layers(const sparse_matrix& h);

/// The same, but it keeps or restores the blocks of a quasi-cyclic code.
sparse_matrix in_quickest_order(const sparse_matrix& h);

/// Every check of the least weight, and light ones more if those do not define the code.
sparse_matrix overcomplete_matrix(const code& of, int effort);

} // namespace gr::wbp::core
