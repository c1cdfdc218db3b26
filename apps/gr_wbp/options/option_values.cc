// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/names.h"
#include "options/command_line.h"

#include "io/console.h"
#include "support/limits.h"
#include "support/parse.h"

#include <cmath>
#include <limits>

namespace gr::wbp::app
{
namespace
{

constexpr std::size_t max_listed_numbers = 1000;

template <class Number>
bool read_whole(std::string_view text, Number& value)
{
    const bool plus = text.size() > 1 && text[0] == '+' && text[1] != '-';
    const auto parsed = core::parse_number<Number>(text.substr(plus));
    value = parsed.value_or(value);
    return parsed.has_value();
}

template <class Integer>
void parse_integer(const std::string& text, Integer& value)
{
    if (read_whole(text, value))
        return;
    using range = std::numeric_limits<Integer>;
    double real = 0;
    if (!read_whole(text, real) || real != std::floor(real))
        core::refuse("'", text, "' is not a whole number");
    if (real < double(range::min()) || real >= double(range::max()))
        core::refuse("'", text, "' is not from ", range::min(), " to ", range::max());
    value = static_cast<Integer>(real);
}

template <class Real>
void parse_real(std::string_view text, Real& value)
{
    if (!read_whole(text, value) || !std::isfinite(value))
        core::refuse("'", text, "' is not a finite number, such as 4 or -1.5");
}

} // namespace

void parse_value(const std::string& text, std::string& value)
{
    if (text.empty())
        core::refuse("the value is empty");
    value = text;
}

void parse_value(const std::string& text, int& value) { parse_integer(text, value); }
void parse_value(const std::string& text, std::uint64_t& value)
{
    parse_integer(text, value);
}
void parse_value(const std::string& text, float& value) { parse_real(text, value); }
void parse_value(const std::string& text, double& value) { parse_real(text, value); }

void parse_value(const std::string& text, output_kind& value)
{
    value = core::output_kind_named(text);
}

void parse_value(const std::string& text, std::vector<int>& values)
{
    values.clear();
    for (const auto& item : core::split(text, ",", core::empty_pieces::keep)) {
        const auto ends = core::split(item, "-", core::empty_pieces::keep);
        int first = 0, last = 0;
        if (ends.size() > 2 || !read_whole(ends.front(), first) ||
            !read_whole(ends.back(), last) || last < first)
            core::refuse("'", item, "' is not a position or a range, such as 3 or 8-11");
        if (last >= core::limits::columns || values.size() > core::limits::columns)
            core::refuse("a code has at most ", core::limits::columns, " positions");
        for (int position = first; position <= last; ++position)
            values.push_back(position);
    }
}

void parse_value(const std::string& text, std::vector<double>& values)
{
    values.clear();
    for (const auto& item : core::split(text, ",", core::empty_pieces::keep)) {
        const auto fields = core::split(item, ":", core::empty_pieces::keep);
        if (fields.size() > 3)
            core::refuse("'", item, "' is not a number or FROM:TO:STEP");
        double from = 0, step = 1;
        parse_real(fields[0], from);
        double to = from;
        if (fields.size() > 1)
            parse_real(fields[1], to);
        if (fields.size() > 2)
            parse_real(fields[2], step);
        const bool fits_matlab = fields.size() == 3 && to > 0 && step >= from + to;
        const std::string matlab = fits_matlab ? core::text("; for MATLAB's ",
                                                            item,
                                                            ", write ",
                                                            fields[0],
                                                            ':',
                                                            fields[2],
                                                            ':',
                                                            fields[1])
                                               : "";
        if (to == from)
            step = 1;
        if (to < from || step <= 0)
            core::refuse(
                "'", item, "' is not FROM:TO:STEP with FROM <= TO and STEP > 0", matlab);
        const double steps = (to - from) / step + 1e-9;
        if (steps + double(values.size()) >= max_listed_numbers)
            core::refuse("'", text, "' has more than ", max_listed_numbers, " values");
        if (fits_matlab && (steps < 1 || steps - std::floor(steps) > 1e-6))
            warn(core::text(item,
                            " is FROM:TO:STEP, and gives ",
                            int(steps) + 1,
                            steps < 1 ? " value" : " values",
                            matlab));
        // Rounded, so that 0:1:0.1 holds 0.3 and not 0.30000000000000004.
        for (int i = 0; i <= int(steps); ++i)
            values.push_back(std::round((from + i * step) * 1e9) / 1e9 + 0.0);
    }
}

} // namespace gr::wbp::app
