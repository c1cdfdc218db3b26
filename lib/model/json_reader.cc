// SPDX-License-Identifier: GPL-3.0-or-later
#include "model/json_reader.h"

#include "support/error.h"
#include "support/limits.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

namespace gr::wbp::core
{
namespace
{

void check_depth(std::string_view utf8)
{
    std::int64_t depth = 0, line = 1;
    bool quoted = false;
    for (std::size_t i = 0; i < utf8.size(); ++i) {
        const char c = utf8[i];
        line += c == '\n';
        if (c == '"')
            quoted = !quoted;
        else if (quoted)
            i += c == '\\';
        else
            depth += (c == '[' || c == '{') - (c == ']' || c == '}');
        if (depth > limits::json_depth)
            refuse(
                "line ", line, ": nested deeper than the limit of ", limits::json_depth);
    }
}

/// Some programs write every number as a float, so 1.0 counts.
bool is_whole(const nlohmann::json& value)
{
    return value.is_number() && value.get<double>() == std::floor(value.get<double>());
}

bool fits_int(const nlohmann::json& value)
{
    return is_whole(value) &&
           std::abs(value.get<double>()) <= std::numeric_limits<int>::max();
}

} // namespace

json_reader::json_reader(std::string_view utf8)
{
    check_depth(utf8);
    using event = nlohmann::json::parse_event_t;
    std::vector<std::set<std::string>> keys; // of each open object
    const auto refuse_twins = [&](int, event seen, const nlohmann::json& value) {
        if (seen == event::object_start)
            keys.emplace_back();
        else if (seen == event::object_end)
            keys.pop_back();
        else if (seen == event::key && !keys.back().insert(value).second)
            refuse("the member ", value.dump(-1, ' ', true), " is given twice");
        return true;
    };
    try {
        d_value =
            std::make_shared<nlohmann::json>(nlohmann::json::parse(utf8, refuse_twins));
    } catch (const nlohmann::json::exception& error) {
        const std::string message = error.what();
        std::string cause = message.substr(message.find("] ") + 2, 200);
        // The parser quotes what it read, which may not be text.
        std::replace_if(
            cause.begin(), cause.end(), [](unsigned char c) { return c > 126; }, '?');
        refuse("damaged, or not JSON: ", cause);
    }
}

json_reader::json_reader(const json_reader& parent,
                         const nlohmann::json& value,
                         std::string place)
    : d_value(parent.d_value, &value), d_place(std::move(place))
{
}

void json_reader::fail(const std::string& cause) const
{
    refuse(d_place, d_place.empty() ? "" : ": ", cause);
}

void json_reader::expect_format(const std::string& format, int newest) const
{
    if (!has("format") || d_value->at("format") != format)
        refuse("not a ", format, " file: it lacks \"format\": \"", format, '"');
    const int version = (*this)["version"].integer();
    if (version < 1)
        refuse("version: there is no version ", version);
    if (version > newest)
        refuse("format version ",
               version,
               " is newer than this gr-wbp reads (",
               newest,
               "); update gr-wbp");
}

void json_reader::allow_only(const std::vector<std::string>& keys) const
{
    if (!d_value->is_object())
        fail("expected an object in { }");
    for (auto member = d_value->begin(); member != d_value->end(); ++member)
        if (std::find(keys.begin(), keys.end(), member.key()) == keys.end())
            fail(text(
                "unknown member '", member.key(), "'", suggestion(member.key(), keys)));
}

bool json_reader::has(const std::string& key) const { return d_value->contains(key); }

json_reader json_reader::operator[](const std::string& key) const
{
    if (!has(key))
        fail(text("'", key, "' is missing"));
    return { *this, d_value->at(key), d_place.empty() ? key : d_place + "." + key };
}

std::size_t json_reader::size() const
{
    if (!d_value->is_array())
        fail("expected a list in [ ]");
    return d_value->size();
}

json_reader json_reader::at(std::size_t index) const
{
    if (index >= size())
        fail(text("expected at least ", index + 1, " entries"));
    return { *this, (*d_value)[index], d_place + "[" + std::to_string(index) + "]" };
}

bool json_reader::boolean() const
{
    if (!d_value->is_boolean())
        fail("expected true or false");
    return d_value->get<bool>();
}

std::string json_reader::string() const
{
    if (!d_value->is_string())
        fail("expected text in quotes");
    return d_value->get<std::string>();
}

double json_reader::number() const
{
    if (!d_value->is_number())
        fail("expected a finite number");
    return d_value->get<double>();
}

int json_reader::integer() const
{
    if (!fits_int(*d_value))
        fail("expected a whole number below 2^31");
    return d_value->get<int>();
}

std::uint64_t json_reader::count() const
{
    constexpr double largest_exact = 1LL << 53;
    if (!d_value->is_number_unsigned() &&
        !(is_whole(*d_value) && *d_value >= 0 && *d_value <= largest_exact))
        fail("expected a whole number from 0 to 2^64 - 1");
    return d_value->get<std::uint64_t>();
}

std::vector<int> json_reader::integers() const
{
    std::vector<int> values(size());
    for (std::size_t i = 0; i < values.size(); ++i)
        values[i] = fits_int((*d_value)[i]) ? (*d_value)[i].get<int>() : at(i).integer();
    return values;
}

std::vector<std::vector<int>> json_reader::integer_rows() const
{
    std::vector<std::vector<int>> rows;
    rows.reserve(size());
    for (std::size_t i = 0; i < size(); ++i)
        rows.push_back(at(i).integers());
    return rows;
}

std::vector<double> json_reader::numbers() const
{
    std::vector<double> values(size());
    for (std::size_t i = 0; i < values.size(); ++i)
        values[i] =
            (*d_value)[i].is_number() ? (*d_value)[i].get<double>() : at(i).number();
    return values;
}

std::vector<float> json_reader::floats() const
{
    const std::vector<double> values = numbers();
    return { values.begin(), values.end() };
}

} // namespace gr::wbp::core
