// SPDX-License-Identifier: GPL-3.0-or-later
#if defined(WBP_CIRCULANT_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WBP_CIRCULANT_LANES_INL_H
#undef WBP_CIRCULANT_LANES_INL_H
#else
#define WBP_CIRCULANT_LANES_INL_H
#endif

#include "decode/bp/circulant_graph.h"
#include "decode/simd_math-inl.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

HWY_BEFORE_NAMESPACE();
namespace gr::wbp::core::HWY_NAMESPACE
{

/// The layout for one frame of a quasi-cyclic code, with a check of a block row in each
/// lane, and check_lanes' members. It has integers and the layered schedule only.
template <class Value>
class circulant_lanes
{
    using tag = hn::ScalableTag<Value>;
    using vector = hn::Vec<tag>;
    using seam = circulant_graph::seam;
    static constexpr int lanes = HWY_LANES(Value);

public:
    static constexpr bool is_circulant = true, adds_in_passing = false;

    struct check {
        const std::uint32_t* places;
        const circulant_graph::step* step;
        const seam* seams_end; ///< of this layer
        hn::Mask<tag> present;

        HWY_INLINE vector read(int i, const Value* bits) const
        {
            return hn::LoadU(tag(), bits + places[i]);
        }
        HWY_INLINE void write(int i, vector x, Value* bits) const
        {
            store_where(present, x, bits + places[i]);
        }
        static HWY_INLINE vector pad(int /*i*/, vector input, Value /*padding*/)
        {
            return input;
        }

        HWY_INLINE void begin(Value* bits)
        {
            present = mask_of(step->present);
            for (int i = step->joins; i > 0; --i) {
                const seam& each = *seams_end++;
                hn::Store(hn::IfThenElse(mask_of(each.first_lanes),
                                         hn::LoadU(tag(), bits + each.first),
                                         hn::LoadU(tag(), bits + each.second)),
                          tag(),
                          bits + each.spare);
            }
        }
        HWY_INLINE void end(Value* bits) const
        {
            for (const seam* at = seams_end - step->splits; at != seams_end; ++at) {
                const vector joined = hn::Load(tag(), bits + at->spare);
                store_where(mask_of(at->first_lanes), joined, bits + at->first);
                store_where(mask_of(at->second_lanes), joined, bits + at->second);
            }
        }
        HWY_INLINE void advance(int degree)
        {
            places += degree;
            ++step;
        }
    };

    HWY_NOINLINE circulant_lanes(const model& decoder, const circulant_graph& graph)
        : d_graph(graph),
          d_columns(decoder.code->h().columns()),
          d_strided(d_columns - d_graph.first_strided)
    {
    }

    float cost() const { return d_graph.cost(); }
    int margin() const { return d_graph.margin; }
    int bit_vectors() const { return (margin() + padded_size(d_columns)) / lanes; }
    std::size_t bit_values() const { return d_graph.places; }
    std::size_t edge_values() const { return d_graph.edge_places.size() * lanes; }
    const std::vector<int>& degrees() const { return d_graph.degrees; }
    check first_check() const
    {
        return { d_graph.edge_places.data(),
                 d_graph.steps.data(),
                 d_graph.seams.data(),
                 mask_of(0) };
    }

    /// Whether the signs meet every check of h.
    HWY_NOINLINE bool meets_checks(Value* bits) const
    {
        check each = first_check();
        for (const int degree : degrees()) {
            each.begin(bits);
            vector signs = hn::Zero(tag());
#pragma GCC unroll 2
            for (int i = 0; i < degree; ++i)
                signs = hn::Xor(signs, each.read(i, bits));
            if (!hn::AllFalse(tag(), hn::And(each.present, signs < hn::Zero(tag()))))
                return false;
            each.advance(degree);
        }
        return true;
    }

    /// Moves a frame from the order of its columns to that of their places, and back.
    void to_places(Value* bits) { transpose<true>(bits); }
    void to_columns(Value* bits) { transpose<false>(bits); }

private:
    static HWY_INLINE hn::Mask<tag> mask_of(const circulant_graph::lane_set& set)
    {
        return hn::LoadMaskBits(tag(), reinterpret_cast<const std::uint8_t*>(&set));
    }

    static HWY_INLINE void store_where(hn::Mask<tag> wanted, vector x, Value* to)
    {
        // Highway's BlendedStore goes byte by byte before AVX-512.
        if constexpr (HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3)
            hn::BlendedStore(x, wanted, tag(), to);
        else
            hn::StoreU(hn::IfThenElse(wanted, x, hn::LoadU(tag(), to)), tag(), to);
    }

    template <bool ToPlaces>
    HWY_NOINLINE void transpose(Value* bits)
    {
        if (d_strided.empty())
            return;
        Value* const to = bits + margin() + d_graph.first_strided;
        Value* const from = d_strided.data();
        const std::size_t stride = d_graph.stride, length = d_strided.size() / stride;
        std::copy_n(to, d_strided.size(), from);
        for (std::size_t block = 0; block < stride; ++block)
#pragma GCC unroll 8
            for (std::size_t i = 0; i < length; ++i) {
                const std::size_t place = block * length + i, column = i * stride + block;
                to[ToPlaces ? place : column] = from[ToPlaces ? column : place];
            }
    }

    const circulant_graph& d_graph;
    int d_columns;
    std::vector<Value> d_strided;
};

} // namespace gr::wbp::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
