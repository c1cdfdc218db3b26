// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/constants.h>

#include <boost/thread/thread.hpp>
#include <pthread.h>

#include <array>
#include <climits>
#include <cmath>
#include <cstdlib>
#include <string_view>

/// What the definitions must know of gr-fec's blocks, and the FEC API does not tell them.
namespace gr::wbp
{

/// The input of generic_work: void* up to GNU Radio 3.10.10, and const void* since.
template <class Coder, class Input>
Input input_of(void (Coder::*)(Input, void*));
template <class Coder>
using fec_input = decltype(input_of(&Coder::generic_work));

/// Whether GNU Radio is at least 3.10.`release`.
inline bool gnuradio_is_at_least(int release)
{
    static const long running =
        gr::api_version() == "10" ? std::strtol(gr::minor_version().c_str(), nullptr, 10)
                                  : LONG_MAX;
    return running >= release;
}

/// Whether the async decoder makes the same calls with packed output as without.
inline bool async_decoder_hides_packing() { return gnuradio_is_at_least(6); }

constexpr const char* neither_bytes_nor_words =
    "an async decoder cannot find its length. Send whole bytes or whole messages, from "
    "the same kind of block, or use the tagged blocks";

/// a / b, rounded in one direction. gr-fec multiplies and divides lengths by it and then
/// truncates or compares, so the nearest double would turn three words of 21 bits into
/// 62 bits, or make a packet of exactly the MTU too long.
inline double fec_rate(int a, int b, bool up)
{
    const double rate = double(a) / b, excess = std::fma(rate, b, -a);
    return (up ? excess < 0 : excess > 0) ? std::nextafter(rate, up ? INFINITY : 0)
                                          : rate;
}

enum class fec_caller {
    tagged,
    async,
    other,  ///< a stream block, a block's constructor, or the user
    unnamed ///< any running block on macOS
};

/// GNU Radio runs each block on a thread that bears the block's name. Only its threads
/// can be interrupted, which rules out a program that happens to have such a name.
inline fec_caller calling_block()
{
    thread_local const fec_caller caller = [] {
        if (!boost::this_thread::interruption_enabled())
            return fec_caller::other;
        std::array<char, 64> text{};
        pthread_getname_np(pthread_self(), text.data(), text.size());
        const std::string_view name(text.data());
        if (name.find("fec_tagged") == 0)
            return fec_caller::tagged;
        if (name.find("async_enc") == 0 || name.find("async_dec") == 0)
            return fec_caller::async;
        return name.empty() ? fec_caller::unnamed : fec_caller::other;
    }();
    return caller;
}

} // namespace gr::wbp
