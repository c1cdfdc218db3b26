// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel/recorded_noise.h"

#include "model/input_map.h"
#include "support/random.h"
#include "support/snr.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::wbp::core
{

recorded_noise::recorded_noise(std::vector<float> llrs,
                               const std::vector<std::uint8_t>& bits,
                               std::size_t n)
    : d_n(n), d_toward_sent(std::move(llrs))
{
    for (std::size_t i = 0; i < bits.size(); ++i) {
        float& llr = d_toward_sent[i];
        llr = std::isnan(llr)
                  ? 0
                  : std::clamp(bits[i] ? llr : -llr, -certain_size, certain_size);
    }
}

void recorded_noise::replay(std::uint64_t seed,
                            bool shuffled,
                            const std::uint8_t* bits,
                            float* llrs) const
{
    seeded_random random(seed);
    std::copy_n(
        &d_toward_sent[random.next() % (d_toward_sent.size() / d_n) * d_n], d_n, llrs);
    for (int i = int(d_n) - 1; shuffled && i > 0; --i)
        std::swap(llrs[i], llrs[random.below(i + 1)]);
    for (std::size_t i = 0; i < d_n; ++i)
        llrs[i] *= float(2 * bits[i] - 1);
}

double recorded_noise::equivalent_esn0_db() const
{
    const double wrong = double(std::count_if(
        d_toward_sent.begin(), d_toward_sent.end(), [](float llr) { return llr < 0; }));
    double db = -20;
    while (db < 12 &&
           std::erfc(std::sqrt(from_db(db))) / 2 * double(d_toward_sent.size()) > wrong)
        db += 0.25;
    return db;
}

} // namespace gr::wbp::core
