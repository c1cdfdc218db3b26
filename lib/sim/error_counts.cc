// SPDX-License-Identifier: GPL-3.0-or-later
#include "sim/error_counts.h"

#include <boost/math/special_functions/beta.hpp>

#include <algorithm>
#include <cmath>

namespace gr::wbp::core
{
namespace
{

constexpr double interval_tail = 0.025;

/// The beta distribution's quantile at interval_tail from its upper or lower end.
double beta_tail(double a, double b, bool upper)
{
    // With this many events it is normal, and Boost's series would take long.
    if (std::min(a, b) > 1e5) {
        const double mean = a / (a + b);
        const double margin = 1.959964 * std::sqrt(mean * (1 - mean) / (a + b + 1));
        return upper ? mean + margin : mean - margin;
    }
    namespace policies = boost::math::policies;
    const policies::policy<policies::promote_double<false>, policies::digits10<9>> policy;
    const double probability = upper ? 1 - interval_tail : interval_tail;
    // With rare events it is a gamma distribution, which stays accurate for any b.
    if (b > 1e6 * a)
        return boost::math::gamma_p_inv(a, probability, policy) / (a + b);
    return boost::math::ibeta_inv(a, b, probability, policy);
}

interval clopper_pearson(double errors, double trials)
{
    interval found;
    if (errors > 0)
        found.low = beta_tail(errors, trials - errors + 1, false);
    if (errors < trials)
        found.high = beta_tail(errors + 1, trials - errors, true);
    return found;
}

} // namespace

interval error_counts::fer_interval() const
{
    return clopper_pearson(double(frame_errors), double(frames));
}

interval error_counts::ber_interval() const
{
    if (bit_errors == 0 || bit_errors == bits)
        return fer_interval();
    const double errors = double(bit_errors);
    const double variance = double(squared_bit_errors) - errors * errors / double(frames);
    const double burstiness = std::max(1.0, variance / (errors * (1 - ber())));
    return clopper_pearson(errors / burstiness, double(bits) / burstiness);
}

} // namespace gr::wbp::core
