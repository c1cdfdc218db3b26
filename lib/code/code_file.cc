// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/code_file.h"

#include "code/elimination.h"
#include "code/matrices.h"
#include "matrix_io/matrix_file.h"
#include "support/error.h"

#include <utility>

namespace gr::wbp::core
{
namespace
{

/// An LDPC matrix with dependent checks is also a valid matrix when it lies on its side:
/// that of a tiny, useless code. Overcomplete matrices are taller or full of 4-cycles.
void check_upright(const sparse_matrix& h)
{
    if (h.rows() <= h.columns() || h.rows() > 8 * h.columns() ||
        h.edges() > 8 * h.rows() || h.four_cycles() > 0)
        return;
    const int k = h.columns() - int(find_basis(h).rows.size());
    if (5 * k < h.columns() && h.edges() > 2 * h.rows())
        refuse("with ",
               h.rows(),
               " rows on ",
               h.columns(),
               " columns, which leave k = ",
               k,
               ", this looks like an LDPC matrix on its side; set the transposed option");
}

} // namespace

code_definition
parse_code(std::string_view bytes, const std::string& source, const code_options& options)
{
    sparse_matrix found = parse_matrix(bytes, source, options);
    return with_context(source, [&] {
        if (options.generator)
            return generated_code(source, found);
        if (!options.transposed)
            check_upright(found);
        return code_definition{ source, std::move(found) };
    });
}

} // namespace gr::wbp::core
