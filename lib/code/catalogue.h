// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/code.h"
#include "code/probe.h"

#include <gnuradio/wbp/types.h>

#include <string_view>

namespace gr::wbp::core
{

/// A code by name (`bch_63_36`) or from a matrix file, with or without a choice of matrix
/// (`bch_63_36:cr`). A `search_effort` of 0 takes a shipped matrix where there is one and
/// otherwise searches briefly; N > 0 always searches, about N times as long.
code_ptr load_code(const std::string& name_or_file,
                   const code_options& options = {},
                   int search_effort = 0);

/// The same for a matrix file that is in memory.
code_ptr code_of_file(std::string_view bytes,
                      const std::string& name,
                      const code_options& options);

/// The code of an encoder that takes k bits, with sparse checks where it has any.
code_ptr
code_of_encoder(const encoder_function& encoder, int k, const code_options& options);

/// Like load_code, but null for what is not written like a name. It opens no file.
code_ptr load_named_code(const std::string& name, const code_options& options = {});

/// For a code from a matrix file: the kind of matrix that a name would have given it.
sparse_matrix recommended_matrix(const code& of);

/// Whether a CODE chooses its matrix, as `bch_63_36:cr` does.
bool chooses_matrix(const std::string& name_or_file);

struct catalogue_entry {
    std::string name, description;
};

/// The families, as patterns such as `bch_N_K`, and then the codes of protocols.
std::vector<catalogue_entry> list_codes();

/// The suffixes that choose a matrix, such as `:cr`.
std::vector<catalogue_entry> list_matrices();

} // namespace gr::wbp::core
