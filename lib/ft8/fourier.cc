// SPDX-License-Identifier: GPL-3.0-or-later
#include "ft8/fourier.h"

#include <fftw3.h>

#include <algorithm>
#include <mutex>
#include <new>

namespace gr::wbp::core::ft8
{

fourier_transform::buffer fourier_transform::zeros(int size)
{
    buffer made(static_cast<complex*>(fftwf_malloc(size * sizeof(complex))), fftwf_free);
    if (!made)
        throw std::bad_alloc();
    std::fill_n(made.get(), size, complex{});
    return made;
}

fourier_transform::fourier_transform(kind direction, int size)
    : d_input(zeros(direction == real_forward ? size / 2 + 1 : size)),
      d_output(zeros(direction == real_forward ? size / 2 + 1 : size)),
      d_plan(nullptr, fftwf_destroy_plan)
{
    // Other blocks of a flowgraph may be making plans too. GNU Radio's saved plans only
    // fit a planner whose threads were set up before its first use.
    static std::once_flag once;
    std::call_once(once, [] {
        fftwf_init_threads();
        fftwf_make_planner_thread_safe();
    });

    // A measured plan would round differently from run to run.
    auto* const out = reinterpret_cast<fftwf_complex*>(d_output.get());
    d_plan.reset(
        direction == real_forward
            ? fftwf_plan_dft_r2c_1d(size, real_input(), out, FFTW_ESTIMATE)
            : fftwf_plan_dft_1d(size,
                                reinterpret_cast<fftwf_complex*>(input()),
                                out,
                                direction == forward ? FFTW_FORWARD : FFTW_BACKWARD,
                                FFTW_ESTIMATE));
}

complex* fourier_transform::run()
{
    fftwf_execute(d_plan.get());
    return d_output.get();
}

} // namespace gr::wbp::core::ft8
