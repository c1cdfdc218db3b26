// SPDX-License-Identifier: GPL-3.0-or-later
#if defined(WBP_LANE_LOADER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WBP_LANE_LOADER_INL_H
#undef WBP_LANE_LOADER_INL_H
#else
#define WBP_LANE_LOADER_INL_H
#endif

#include "decode/frame_layout.h"
#include "decode/simd_math-inl.h"

#include <algorithm>
#include <cstddef>

HWY_BEFORE_NAMESPACE();
namespace gr::wbp::core::HWY_NAMESPACE
{

/// Turns frames into lanes. A store for each value would cost more than decoding, so
/// frames wait here in blocks of 16 bytes, and all lanes are transposed at once.
template <class Value>
class lane_loader
{
public:
    HWY_NOINLINE explicit lane_loader(int columns)
        : d_columns(columns), d_blocks(std::size_t(padded_size(columns)) * lanes)
    {
    }

    template <class Converter>
    void put(int lane, const float* soft, const Converter convert)
    {
        constexpr int step = std::min(block, float_lanes);
        Value* to = &d_blocks[lane % block * lanes + lane / block * block];
        for (int v = 0, end = d_columns; v < end; v += block, to += block * lanes)
#pragma GCC unroll 4
            for (int i = 0; i < block; i += step)
                convert(capped_tag<float, step>(), soft + v + i, to + i);
    }

    /// Writes a vector for each column, up to a whole block.
    HWY_NOINLINE void transpose(Value* to) const
    {
        const Value* from = d_blocks.data();
        for (int v = 0, end = d_columns; v < end; v += block) {
            vector rows[block];
#pragma GCC unroll 16
            for (int i = 0; i < block; ++i, from += lanes)
                rows[i] = hn::Load(tag(), from);
            interleave<block>(rows, to);
            to += block * lanes;
        }
    }

private:
    using tag = hn::ScalableTag<Value>;
    using vector = hn::Vec<tag>;
    static constexpr int lanes = HWY_LANES(Value);
    static constexpr int block = std::min<int>(lanes, 16 / sizeof(Value));

    /// The lower halves of the rows become the first half of the columns.
    template <int Count>
    static HWY_INLINE void interleave(const vector* rows, Value* to)
    {
        if constexpr (Count == 1) {
            hn::Store(*rows, tag(), to);
        } else {
#if HWY_TARGET != HWY_SCALAR
            constexpr int half = Count / 2;
            vector lower[half], upper[half];
#pragma GCC unroll 8
            for (int i = 0; i < half; ++i) {
                lower[i] = hn::InterleaveLower(tag(), rows[i], rows[i + half]);
                upper[i] = hn::InterleaveUpper(tag(), rows[i], rows[i + half]);
            }
            interleave<half>(lower, to);
            interleave<half>(upper, to + half * lanes);
#endif
        }
    }

    int d_columns;
    aligned_vector<Value> d_blocks;
};

} // namespace gr::wbp::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
