// SPDX-License-Identifier: GPL-3.0-or-later
#include "matrix_io/matrix_formats.h"
#include "support/parse.h"

#include <algorithm>

namespace gr::wbp::core
{
namespace
{

constexpr std::string_view npy_magic = "\x93NUMPY";

std::uint64_t npy_integer(std::string_view bytes, bool big_endian)
{
    std::uint64_t value = 0;
    for (std::size_t i = 0; i < bytes.size(); ++i)
        value = value << 8 | std::uint8_t(bytes[big_endian ? i : bytes.size() - 1 - i]);
    return value;
}

/// The words of a value in the header's Python dictionary, up to the character `end`.
std::vector<std::string_view>
npy_field(std::string_view header, const char* key, char end)
{
    const std::size_t colon = header.find(':', header.find(key));
    if (colon == std::string_view::npos)
        refuse("the .npy header has no '", key, "'");
    header.remove_prefix(colon + 1);
    return split(header.substr(0, header.find(end)), " '\"(,L}\n");
}

/// How a type stores 0 and 1.
struct npy_type {
    std::size_t width;
    bool big_endian;
    std::uint64_t one, negative_zero;
};

npy_type parse_npy_type(std::string_view name)
{
    if (name.size() == 3 && name.find_first_of("<>|") == 0 &&
        name.find_first_of("1248") == 2) {
        const std::size_t width = name[2] - '0';
        if (name.find_first_of("biu") == 1)
            return { width, name[0] == '>', 1, 0 };
        constexpr std::uint64_t ones[] = { 0x3C00, 0x3F800000, 0x3FF0000000000000 };
        if (name[1] == 'f' && width > 1)
            return { width,
                     name[0] == '>',
                     ones[width / 4],
                     std::uint64_t{ 1 } << (8 * width - 1) };
    }
    refuse(
        "the array's type is ", quoted_cell(name), "; save it as bool, integer or float");
}

} // namespace

bool is_npy(std::string_view bytes)
{
    return bytes.substr(0, npy_magic.size()) == npy_magic;
}

sparse_matrix read_npy(std::string_view bytes)
{
    const auto take = [&](std::size_t count) {
        if (count > bytes.size())
            refuse("the file ends inside its .npy header");
        const std::string_view taken = bytes.substr(0, count);
        bytes.remove_prefix(count);
        return taken;
    };
    const int version = std::uint8_t(take(npy_magic.size() + 2)[npy_magic.size()]);
    if (version < 1 || version > 3)
        refuse("version ", version, " of the .npy format is not known");
    const std::string_view header = take(npy_integer(take(version == 1 ? 2 : 4), false));
    if (header.size() > 1 << 16)
        refuse("the .npy header is too long for a matrix");

    const auto name = npy_field(header, "descr", ','),
               order = npy_field(header, "fortran_order", ',');
    const npy_type type = parse_npy_type(name.empty() ? "" : name[0]);
    if (order.size() != 1 || (order[0] != "True" && order[0] != "False"))
        refuse("the .npy header's fortran_order is neither True nor False");
    const auto shape = npy_field(header, "shape", ')');
    if (shape.size() != 2)
        refuse("the array has ", shape.size(), " dimensions, and a matrix has 2");
    const auto [rows, columns] = with_context("the .npy header", [&] {
        const auto r = parse_count(shape[0]), c = parse_count(shape[1]);
        if (!r || !c)
            refuse("the shape ",
                   quoted_cell(shape[0]),
                   " by ",
                   quoted_cell(shape[1]),
                   " is damaged or past the limits");
        check_matrix_size(*r, *c, 0);
        return std::pair<std::size_t, std::size_t>(*r, *c);
    });
    if (bytes.size() != rows * columns * type.width)
        refuse("a ",
               rows,
               " by ",
               columns,
               " array takes ",
               rows * columns * type.width,
               " bytes, but the file has ",
               bytes.size(),
               " after its header");

    matrix_builder ones;
    const bool by_column = order[0] == "True";
    for (std::size_t i = 0; !bytes.empty(); ++i) {
        const std::uint64_t value = npy_integer(take(type.width), type.big_endian);
        if (value == 0 || value == type.negative_zero)
            continue;
        const int r = int(by_column ? i % rows : i / columns);
        const int c = int(by_column ? i / rows : i % columns);
        if (value != type.one)
            refuse("the entry at [", r, ", ", c, "] is neither 0 nor 1");
        ones.add(r, c);
    }
    return ones.finish(int(rows), int(columns));
}

} // namespace gr::wbp::core
