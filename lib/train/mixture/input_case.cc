// SPDX-License-Identifier: GPL-3.0-or-later
#include "train/mixture/input_case.h"

#include "code/catalogue.h"
#include "code/standards/standards.h"
#include "support/error.h"

#include <algorithm>
#include <cmath>

namespace gr::wbp::core
{
namespace
{

bool happens(seeded_random& random, double chance) { return random.uniform() < chance; }

double between(seeded_random& random, double least, double most)
{
    return least + (most - least) * random.uniform();
}

std::string nr_name(seeded_random& random, bool plain, int symbol_bits)
{
    const int k = int(std::exp(between(random, std::log(120), std::log(8448))));
    const int qm = symbol_bits % 2 == 0 && happens(random, 0.7) ? symbol_bits : 1;
    const bool combines = !plain && happens(random, 0.15);
    const double rate = between(random, combines ? 0.3 : 0.15, 0.92);
    std::string name =
        text("nr_ldpc_", (int(k / rate) / qm + 1) * qm, '_', k, ",qm=", qm);
    if (k > 3840 || happens(random, 0.3))
        name += text(",bg=", k > 3840 ? 1 : 1 + random.below(2));
    if (combines)
        name += text(",rv=0+", random.below(4));
    else if (!plain && happens(random, 0.45))
        name += text(",rv=", 1 + random.below(3));
    return name;
}

/// Long frames are drawn less often, since each takes longer.
std::string
fixed_name(seeded_random& random, const char* prefix, const std::vector<code_size>& sizes)
{
    for (;;) {
        const code_size size = sizes[random.below(int(sizes.size()))];
        if (size.n > lengths::steep && (size.n <= 16200 || happens(random, 0.6)))
            return text(prefix, size.n, '_', size.k);
    }
}

} // namespace

input_case::input_case(seeded_random& random) : d_seed(random.next())
{
    const bool plain = happens(random, 0.3);
    if (!plain && happens(random, 0.5))
        d_link.scheme = modulation(1 + random.below(int(modulation::qam256)));
    if (!plain && happens(random, 0.35))
        d_link.channel =
            happens(random, 0.7) ? channel_kind::rayleigh : channel_kind::hard;
    choose_code(random, plain);
    if (plain)
        return;
    if (happens(random, 0.4))
        choose_erasures(random);
    if (happens(random, 0.3)) {
        d_mark = between(random, 20, 127);
        const int first = int(d_code->k() * between(random, 0.1, 0.95));
        for (int place = 0; place < d_code->n(); ++place)
            if (const int column = d_code->sent().columns[place];
                column >= first && column < d_code->k())
                d_known.push_back(place);
    }
    if (d_link.channel != channel_kind::hard && happens(random, 0.2)) {
        d_levels = 2 << random.below(4);
        d_full_scale = between(random, 1.2, 4);
        d_has_zero = happens(random, 0.5);
    }
}

void input_case::choose_code(seeded_random& random, bool plain)
{
    const double family = random.uniform();
    while (!d_code || d_code->carried() <= lengths::small)
        d_code = load_code(family < 0.5 ? nr_name(random, plain, d_link.bits_per_symbol())
                           : family < 0.62 ? fixed_name(random, "wifi_", wifi_sizes())
                           : family < 0.88
                               ? fixed_name(random, "dvbs2_", dvb_sizes(dvb_standard::s2))
                               : fixed_name(random, "ccsds_", ccsds_sizes()));
}

/// At the end, as in a soft buffer; in a run elsewhere; or strewn over the parity bits or
/// the whole frame.
void input_case::choose_erasures(seeded_random& random)
{
    const int n = d_code->n(), parity = n - d_code->k();
    const int count = int(parity * between(random, 0.05, 0.85)),
              pattern = random.below(4);
    const int first = pattern == 0 ? n - count : random.below(n);
    for (int place = 0; place < n; ++place)
        if (pattern < 2    ? (place + n - first) % n < count
            : pattern == 2 ? place >= n - parity && random.below(parity) < count
                           : random.below(n) < count)
            d_erased.push_back(place);
}

std::vector<float> input_case::llrs(double ebn0_db, std::size_t frames) const
{
    frame_batch batch;
    frame_source(d_code, ebn0_db, d_seed, d_link).generate(0, frames, batch);
    double mean = 0;
    for (const float llr : batch.llrs)
        mean += std::abs(llr) / double(batch.llrs.size());
    for (std::size_t i = 0; d_levels > 0 && i < batch.llrs.size(); ++i) {
        const double step = mean * d_full_scale / d_levels;
        const double size = std::abs(batch.llrs[i]) / step;
        const double level = d_has_zero
                                 ? std::min(std::round(size), d_levels - 1.0)
                                 : std::min(std::floor(size), d_levels - 1.0) + 0.5;
        batch.llrs[i] = std::copysign(float(level * step), batch.llrs[i]);
    }
    const auto certain = float(std::max(3 * mean, d_mark));
    for (std::size_t first = 0; first < batch.llrs.size(); first += d_code->n()) {
        for (const int place : d_erased)
            batch.llrs[first + place] = 0;
        for (const int place : d_known)
            batch.llrs[first + place] =
                batch.words[first + place] != 0 ? certain : -certain;
    }
    return batch.llrs;
}

} // namespace gr::wbp::core
