// SPDX-License-Identifier: GPL-3.0-or-later
#if defined(WBP_CHECK_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WBP_CHECK_LANES_INL_H
#undef WBP_CHECK_LANES_INL_H
#else
#define WBP_CHECK_LANES_INL_H
#endif

#include "decode/bp/bp_plan.h"
#include "decode/simd_math-inl.h"

#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <vector>

HWY_BEFORE_NAMESPACE();
namespace gr::wbp::core::HWY_NAMESPACE
{

/// The layout for one frame, with a check or a bit in each lane, and frame_lanes'
/// members. Values have 32 bits, because no CPU gathers fewer.
template <class Value>
class check_lanes
{
    using tag = hn::ScalableTag<Value>;
    using vector = hn::Vec<tag>;
    using ints = hn::Vec<int_tag>;

public:
    static constexpr bool is_circulant = false;
    /// With flooding, the checks in a vector may share bits.
    static constexpr bool adds_in_passing = false;

    struct check {
        const std::int32_t *columns, *degrees;
        int frame_size;

        /// Shuffles are much quicker than a gather, where a few vectors hold the frame.
        HWY_INLINE vector read(int i, const Value* bits) const
        {
            const ints v = column(i);
            if (frame_size > 4 * float_lanes)
                return hn::GatherIndex(tag(), bits, v);
            const auto lanes = hn::IndicesFromVec(tag(), v & all(float_lanes - 1));
            vector found = hn::Zero(tag());
#pragma GCC unroll 4
            for (int first = 3 * float_lanes; first >= 0; first -= float_lanes)
                if (first < frame_size)
                    found = hn::IfThenElse(
                        hn::RebindMask(tag(), v < all(first + float_lanes)),
                        hn::TableLookupLanes(hn::Load(tag(), bits + first), lanes),
                        found);
            return found;
        }
        HWY_INLINE void write(int i, vector x, Value* bits) const
        {
            hn::ScatterIndex(x, tag(), bits, column(i));
        }
        HWY_INLINE floats clip(int i) const
        {
            const auto present = all(i) < hn::LoadU(int_tag(), degrees);
            return hn::IfThenElse(
                hn::RebindMask(float_tag(), present), splat(soft_clip), splat(127));
        }
        HWY_INLINE vector pad(int i, vector input, Value padding) const
        {
            return hn::IfThenElse(hn::RebindMask(tag(), column(i) < all(frame_size)),
                                  input,
                                  hn::Set(tag(), padding));
        }
        HWY_INLINE void advance(int degree)
        {
            columns += degree * float_lanes;
            degrees += float_lanes;
        }

        HWY_INLINE ints column(int i) const
        {
            return hn::Load(int_tag(), columns + i * float_lanes);
        }
        static HWY_INLINE ints all(int x) { return hn::Set(int_tag(), x); }
    };

    HWY_NOINLINE explicit check_lanes(const bp_plan& plan)
        : d_graph(plan.lone_frame(float_lanes)),
          d_columns(plan.decoder().code->h().columns()),
          d_layered(plan.decoder().structure.layered())
    {
    }

    /// The time of an iteration, in that of one edge's vector in the batch kernel.
    float cost() const
    {
        const std::size_t slots = d_graph.slot_columns.size();
        const std::size_t gathers =
            (3 * slots + (d_layered ? slots : d_graph.bit_slots.size())) / float_lanes;
        return float(gathers + 1) / (std::is_same_v<Value, float> ? 1.7F : 0.7F);
    }
    static int margin() { return 0; }
    int bit_vectors() const { return int(d_graph.bit_group_degrees.size()); }
    std::size_t bit_values() const { return padded_size(d_columns) + 1; }
    std::size_t edge_values() const { return d_graph.slot_columns.size() + 1; }
    const std::vector<int>& degrees() const { return d_graph.check_group_degrees; }
    check first_check() const
    {
        return { d_graph.slot_columns.data(), d_graph.check_degrees.data(), d_columns };
    }

    static bool meets_checks(Value* /*bits*/) { return true; }
    static void to_places(Value* /*bits*/) {}
    static void to_columns(Value* /*bits*/) {}

    /// For shared weights only.
    template <class Format>
    void add_messages(const Format format, const Value* messages, Value* sums) const
    {
        const std::int32_t* slots = d_graph.bit_slots.data();
        for (const int degree : d_graph.bit_group_degrees) {
            vector sum = hn::Load(tag(), sums);
            for (int i = 0; i < degree; ++i, slots += float_lanes)
                sum = format.add(
                    sum, hn::GatherIndex(tag(), messages, hn::Load(int_tag(), slots)), 0);
            hn::Store(sum, tag(), sums);
            sums += float_lanes;
        }
    }

private:
    const lone_frame_graph& d_graph;
    int d_columns;
    bool d_layered;
};

} // namespace gr::wbp::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
