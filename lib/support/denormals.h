// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

namespace gr::wbp::core
{

/// Treats denormals as zero on this thread, where they would slow x86 a hundredfold.
class denormals_off
{
#ifdef __SSE2__
public:
    denormals_off() { _mm_setcsr(d_saved | flush_inputs_and_results); }
    ~denormals_off() { _mm_setcsr(d_saved); }

private:
    static constexpr unsigned flush_inputs_and_results = 0x8040;
    unsigned d_saved = _mm_getcsr();
#endif
};

} // namespace gr::wbp::core
