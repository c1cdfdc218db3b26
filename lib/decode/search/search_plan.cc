// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/search/search_plan.h"

#include "code/search/dual_words.h"
#include "decode/search/confidence.h"

#include <utility>

namespace gr::wbp::core
{

search_plan::search_plan(code_ptr searched, int effort) : code(std::move(searched))
{
    const code_traits& traits = code->traits();
    const int columns = code->h().columns(), distance = traits.designed_distance();
    if (columns <= limits::osd_columns)
        first_basis.emplace(*code);
    if (distance > 0)
        checks.emplace(*code);
    // BP's failure or success says enough of an LDPC code's words.
    const bool is_good = distance > 0 || (traits.is_ldpc() && !traits.is_tangled);
    const auto shortfall = float(is_good ? 0 : distance_shortfall(*code));
    soft = plan_effort(effort, *code, shortfall);
    hard = plan_effort(effort_for_hard_bits(effort), *code, shortfall);
    constexpr int sure_odds = 20;
    trusts_algebra =
        traits.bch && traits.is_long && !soft.exact &&
        distance / 2 <= errors_within(columns, columns - code->k() - sure_odds);
}

} // namespace gr::wbp::core
