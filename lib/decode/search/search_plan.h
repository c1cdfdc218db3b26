// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/search/effort.h"
#include "decode/search/systematic_form.h"
#include "decode/syndrome.h"

#include <optional>

namespace gr::wbp::core
{

/// What the searches of all threads share.
struct search_plan {
    search_plan(code_ptr searched, int effort);

    code_ptr code;
    std::optional<systematic_form> first_basis; ///< none if the code is too long for it
    std::optional<syndrome_test> checks;        ///< for the algebra, if there is any
    effort_plan soft{}, hard{};
    /// Random bits so seldom lie within t errors of a codeword that the algebra's word
    /// needs no search, whatever the sizes of the soft values say.
    bool trusts_algebra = false;
};

} // namespace gr::wbp::core
