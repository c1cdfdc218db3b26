// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/wbp/api.h>

#include <cstdint>
#include <memory>

namespace gr::wbp
{

/// Counts bit and frame errors between sent (input 0) and decoded (input 1) bits, one a
/// byte. Optional outputs give a float for each frame: the BER so far, the FER, and the
/// upper end of the BER's interval.
///
/// With a delay search or a PRBS it counts only while locked. When over a third of the
/// bits differ, it takes back the frames around the slip and searches again.
class WBP_API ber_counter_b : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<ber_counter_b>;
    using interval = std::pair<double, double>;

    struct options {
        /// End the flowgraph at this many; 0 never does.
        std::uint64_t max_frame_errors = 0;
        /// Search this many bits either way for the delay between the inputs.
        int max_delay = 0;
        /// If not 0, the only input is the decoded bits, and the sent bits are those of
        /// digital::glfsr_source_b with this degree and `prbs_mask`.
        int prbs_degree = 0;
        std::uint32_t prbs_mask = 0;
        /// The inputs have eight bits a byte, most significant first.
        bool packed = false;
    };

    static sptr make_with(int frame_bits, const options& settings);

    /// The same, with the first options in a row.
    static sptr make(int frame_bits,
                     std::uint64_t max_frame_errors = defaults().max_frame_errors,
                     int max_delay = defaults().max_delay,
                     int prbs_degree = defaults().prbs_degree,
                     std::uint32_t prbs_mask = defaults().prbs_mask);

    virtual std::uint64_t bits() const = 0;
    virtual std::uint64_t bit_errors() const = 0;
    virtual std::uint64_t frames() const = 0;
    virtual std::uint64_t frame_errors() const = 0;
    virtual double ber() const = 0;
    virtual double fer() const = 0;

    /// 95% confidence intervals, which allow for errors coming in bursts.
    /// With no errors, the upper end is a bound.
    virtual interval ber_interval() const = 0;
    virtual interval fer_interval() const = 0;

    virtual bool locked() const = 0;
    virtual std::uint64_t lock_losses() const = 0;
    /// Bits by which the decoded input lags the sent one; negative if it has lost bits.
    virtual std::int64_t delay() const = 0;

    /// Clears the counts, and keeps the lock.
    virtual void reset() = 0;
    virtual void set_max_frame_errors(std::uint64_t max_frame_errors) = 0;

private:
    static options defaults() { return {}; }
};

} // namespace gr::wbp
