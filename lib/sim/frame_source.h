// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "channel/link.h"
#include "code/code.h"

namespace gr::wbp::core
{

/// Frames back to back: k message bits, n sent bits (one a byte) and n LLRs (positive =
/// 1).
struct frame_batch {
    std::vector<std::uint8_t> messages, words;
    std::vector<float> llrs;

    /// Whether a frame's LLRs make these n bits likelier than the sent ones.
    bool prefers(const std::uint8_t* word, std::size_t frame, std::size_t n) const;
};

/// Refuses an SNR that frame_source would.
void check_simulated_snr(double ebn0_db);

/// Random codewords sent over a link. A frame depends on the
/// seed, the SNR and its number alone; each SNR has messages and noise of its own.
class frame_source
{
public:
    frame_source(code_ptr code,
                 double ebn0_db,
                 std::uint64_t seed,
                 const link_setup& setup = {});

    /// Fills `batch` with the frames from number `first` on, reusing its memory.
    void generate(std::uint64_t first, std::size_t frames, frame_batch& batch) const;

    double ebn0_db() const { return d_ebn0_db; }

private:
    code_ptr d_code;
    double d_ebn0_db, d_esn0_db;
    std::uint64_t d_message_seed;
    simulated_link d_link;
};

} // namespace gr::wbp::core
