// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/model.h"

namespace gr::wbp::core
{

class worker_pool;

/// Error rates below this matter too little, and are too uncertain, to steer training.
constexpr double negligible_ber = 1e-7;

/// The geometric mean of BERs, so that every SNR counts alike.
double score_of(const std::vector<double>& bers);

/// Estimates the BER of the real decoder, without OSD, on random codewords. Every call
/// with the same seed uses the same frames, so close models can be told apart.
class validator
{
public:
    validator(std::vector<double> ebn0_db, worker_pool& pool);

    /// For each SNR, the faded bits of a tilted_source at which `decoder` fails often.
    std::vector<double> choose_fading(const model& decoder, std::uint64_t seed) const;

    /// The BER over the sent bits at each SNR.
    std::vector<double> bers(const model& decoder,
                             const std::vector<double>& faded_bits,
                             int frames,
                             std::uint64_t seed) const;

private:
    struct tally {
        double ber = 0;           ///< weighted
        double failing_share = 0; ///< of the frames as they were drawn
    };

    std::vector<tally> measure(const model& tested,
                               const std::vector<double>& faded_bits,
                               int frames,
                               std::uint64_t seed) const;

    std::vector<double> d_ebn0_db;
    worker_pool& d_pool;
};

} // namespace gr::wbp::core
