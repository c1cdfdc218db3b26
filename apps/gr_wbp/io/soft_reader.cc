// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/soft_reader.h"

#include "io/console.h"
#include "io/float32_check.h"
#include "matrix_io/text/streamed_text.h"
#include "support/limits.h"
#include "support/names.h"

#include <algorithm>

namespace gr::wbp::app
{
namespace
{

/// The axes that are longer than 1, since a column or a row is as good as a vector.
std::vector<std::uint64_t> long_axes(const core::npy_header& header)
{
    auto axes = header.shape;
    axes.erase(std::remove(axes.begin(), axes.end(), 1), axes.end());
    return axes;
}

} // namespace

const char* const soft_type_help =
    "what a raw file holds: f32 (default), f64, s8, s16, u8 (128 is no information), "
    "bits "
    "(one a byte) or packed (eight a byte); text and .npy files are recognised";

core::soft_format soft_format_named(const std::string& name)
{
    // All but the last are in the order of input_type.
    const std::vector<std::string> names = { "f32",    "s8",  "u8", "bits",
                                             "packed", "s16", "f64" };
    const auto type = core::enum_named<input_type>(name, names, "input type");
    return name == "f64" ? core::soft_format{ { 'f', 8 } } : core::format_of(type);
}

soft_reader::soft_reader(const std::string& path,
                         std::size_t n,
                         std::optional<core::soft_format> format,
                         bool positive_is_one)
    : d_input(path, n * sizeof(float)),
      d_n(n),
      // The longest frames gain nothing from a large batch.
      d_batch_frames(std::min(d_input.batch_frames(), (std::size_t{ 1 } << 20) / d_n)),
      d_stated(format),
      d_positive_is_one(positive_is_one)
{
}

void soft_reader::recognise_format()
{
    d_format = d_stated.value_or(core::format_of(input_type::f32));
    // A pipe's first frame must not wait for more bytes than it has.
    std::string_view start = d_input.peek(std::max<std::size_t>(
        d_n * d_format->item.width / d_format->values_per_item(), 1));
    if (core::npy_magic.substr(0, start.size()) == start)
        start = d_input.peek(core::npy_magic.size());
    if (core::is_npy(start))
        recognise_npy();
    else if ((!d_stated || d_stated->hard_bits == 1) && core::is_text_of_numbers(start))
        d_text.emplace(d_input, d_n, d_stated.has_value(), d_positive_is_one);
    else if (const char* other = d_stated ? nullptr : unlike_float32(start))
        core::refuse(
            "this is not float32, but looks like ",
            other,
            ". Say what a raw file holds with --input-type f32, f64, s8, s16, u8, "
            "bits or packed, or save the values as .npy");
    d_input.set_frame_bytes(d_format->hard_bits == 8 ? 1 : d_n * d_format->item.width);
}

void soft_reader::recognise_npy()
{
    const std::size_t size = core::npy_header_size(d_input.peek(core::npy_preamble_size));
    const core::npy_header& header = d_npy.emplace(d_input.peek(size));
    d_input.skip(size);
    const core::number_type& type = header.type;
    if (d_stated && d_stated->hard_bits != 1 && type.name() != d_stated->item.name())
        core::refuse("the array holds ", type.name(), ", which --input-type contradicts");
    if (d_format->hard_bits == 8)
        core::refuse("--input-type packed is for a raw file; save numpy.unpackbits() of "
                     "the array");
    d_format->item = type;

    const auto axes = long_axes(header);
    if (axes.size() > 1 && axes.back() % d_n != 0)
        core::refuse("the array has the shape ",
                     header.shape_text(),
                     ", but its last axis must hold frames of ",
                     d_n,
                     axes.front() == d_n ? "; transpose it" : "");
    if (!d_stated)
        d_format = core::format_of_array(type, d_input.peek(d_n * type.width));
    if (d_format->hard_bits == 0 && type.kind == 'u' && type.width > 1)
        core::refuse(
            "an array of ",
            type.name(),
            " has no sign; save soft values as float, a signed integer or uint8");
    if (is_stored_by_frame())
        return;
    if (header.values * type.width > core::limits::file_bytes)
        core::refuse("an array in Fortran order is read whole, and this one is past the "
                     "limit of ",
                     core::limits::file_bytes >> 20,
                     " MiB; save numpy.ascontiguousarray() of it");
    header.check_data_size(d_input.peek(header.values * type.width + 1).size());
}

bool soft_reader::is_stored_by_frame() const
{
    return !d_npy || !d_npy->fortran_order || long_axes(*d_npy).size() < 2;
}

/// Leaves the frames' values in d_bytes, in order.
std::size_t soft_reader::read_bytes(std::size_t frames)
{
    const std::size_t width = d_format->item.width;
    if (d_npy)
        frames = std::min<std::uint64_t>(frames, (d_npy->values - d_values_read) / d_n);
    d_bytes.resize(frames * d_n * width);
    if (is_stored_by_frame())
        return d_input.read(d_bytes.data(), frames);
    const std::string_view all = d_input.peek(0);
    for (std::size_t i = 0; i < frames * d_n; ++i)
        all.copy(&d_bytes[i * width], width, d_npy->place_of(d_values_read + i) * width);
    return frames;
}

std::size_t soft_reader::read_items(float* llrs, std::size_t frames)
{
    const std::size_t width = d_format->item.width;
    if (!d_npy && d_format->item.name() == "float32")
        return d_input.read(llrs, frames);
    frames = read_bytes(frames);
    const std::string_view items(d_bytes.data(), frames * d_n * width);
    if (const auto bad =
            d_format->hard_bits == 1 ? d_format->first_non_bit(items) : std::nullopt)
        core::refuse("value ",
                     d_values_read + *bad,
                     " is ",
                     d_format->item.load(&items[*bad * width]),
                     ", but bits must be 0 or 1, and not packed bits or soft values");
    d_format->convert(items, d_positive_is_one, { llrs, frames * d_n });
    return frames;
}

std::size_t soft_reader::read_unaligned(float* llrs, std::size_t frames)
{
    // Like frame_reader, it waits for one frame, and takes the others that have arrived.
    const auto wanted = [&] {
        return d_ahead.size() < d_n ||
               (d_ahead.size() < frames * d_n && d_input.holds_line());
    };
    while (d_text && wanted() && d_text->read_line(d_ahead))
        continue;
    for (std::size_t count = 1; !d_text && d_ahead.size() < d_n && count > 0;) {
        d_bytes.resize(frames * d_n / 8 + 1);
        count = d_input.read(d_bytes.data(), d_bytes.size());
        d_ahead.resize(d_ahead.size() + 8 * count);
        d_format->convert({ d_bytes.data(), count },
                          d_positive_is_one,
                          { d_ahead.data() + d_ahead.size() - 8 * count, 8 * count });
    }
    frames = std::min(frames, d_ahead.size() / d_n);
    std::copy_n(d_ahead.begin(), frames * d_n, llrs);
    d_ahead.erase(d_ahead.begin(), d_ahead.begin() + frames * d_n);
    return frames;
}

std::size_t soft_reader::read(float* llrs, std::size_t frames)
{
    try {
        if (!d_format)
            recognise_format();
        frames = d_text || d_format->hard_bits == 8 ? read_unaligned(llrs, frames)
                                                    : read_items(llrs, frames);
    } catch (const core::input_error& error) {
        if (!interrupted()) // which also cuts a header or a line short
            core::refuse(d_input.name(), ": ", error.what());
    }
    if (interrupted())
        return 0;
    d_values_read += frames * d_n;
    if (const char* doubt = d_sign_check.look({ llrs, frames * d_n }))
        warn(d_input.name() + ": " + doubt);
    return frames;
}

void soft_reader::check_complete()
{
    // Up to seven bits fill the last byte.
    if (d_ahead.size() >= (d_text ? 1 : 8))
        throw partial_frame(
            d_input.name(), d_ahead.size(), "values", d_n, d_values_read / d_n);
    if (!d_npy) {
        d_input.check_complete(d_stated ? ""
                                        : "; if the values are not float32, give their "
                                          "--input-type");
        return;
    }
    if (!is_stored_by_frame())
        return;
    const std::size_t rest = (d_npy->values - d_values_read) * d_format->item.width;
    const std::size_t found = d_input.peek(d_n * d_format->item.width).size();
    if (found > rest)
        core::refuse(d_input.name(), ": the file goes on after its array");
    core::with_context(d_input.name(), [&] {
        d_npy->check_data_size(d_values_read * d_format->item.width + found);
    });
    d_input.check_complete();
}

} // namespace gr::wbp::app
