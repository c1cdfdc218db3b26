// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/standards/standards.h"

#include "support/error.h"
#include "support/parse.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace gr::wbp::core
{
namespace
{

const char* const no_s2x = ". DVB-S2X's further codes are not supported by name; give "
                           "the standard's table as a matrix file";

struct fixed_standard {
    std::string prefix;
    std::vector<code_size> sizes;
    std::function<code_definition(code_size)> make;
    const char* missing = ""; ///< what users may look for in vain

    std::string name_for(code_size size) const
    {
        return text(prefix, '_', size.n, '_', size.k);
    }
};

std::vector<fixed_standard> fixed_standards()
{
    std::vector<fixed_standard> all = { { "wifi", wifi_sizes(), wifi_code } };
    for (const dvb_standard dvb : { dvb_standard::s2, dvb_standard::t2 }) {
        const std::string prefix = dvb == dvb_standard::s2 ? "dvbs2" : "dvbt2";
        all.push_back({ prefix,
                        dvb_sizes(dvb),
                        [dvb](code_size size) { return dvb_code(dvb, size); },
                        dvb == dvb_standard::s2 ? no_s2x : "" });
        all.push_back(
            { prefix + "_bch", dvb_bch_sizes(dvb), dvb_bch_code, all.back().missing });
    }
    all.push_back({ "ccsds", ccsds_sizes(), ccsds_code });
    return all;
}

code_definition code_of_size(const fixed_standard& standard, code_size size)
{
    std::vector<code_size> nearest = standard.sizes;
    const auto distance = [size](code_size other) {
        return std::abs(std::log((size.n + 1.0) / (other.n + 1))) +
               std::abs(std::log((size.k + 1.0) / (other.k + 1)));
    };
    std::stable_sort(nearest.begin(), nearest.end(), [&](code_size a, code_size b) {
        return distance(a) < distance(b);
    });
    if (distance(nearest[0]) > 0)
        refuse("the standard has no such size; the nearest are ",
               standard.name_for(nearest[0]),
               " and ",
               standard.name_for(nearest[1]),
               standard.missing);
    return standard.make(size);
}

std::optional<code_definition> unnamed_code(const std::string& name)
{
    std::vector<std::string_view> settings = split(name, ",", empty_pieces::keep);
    const std::string_view base = settings.front();
    settings.erase(settings.begin());
    const auto parts = split(base, "_", empty_pieces::keep);
    const int n = parts.size() > 2 ? parse_count(parts.end()[-2]).value_or(-1) : -1;
    const int k = parse_count(parts.back()).value_or(-1);
    if (n < 0 || k < 0)
        return {};
    const std::string_view prefix =
        base.substr(0, parts.end()[-2].data() - base.data() - 1);
    if (prefix == "nr_ldpc")
        return nr_ldpc_code(n, k, settings);
    if (prefix == "nr_polar" && settings.empty())
        return nr_polar_code({ n, k });
    if (prefix.substr(0, 8) == "nr_polar")
        refuse("nr_polar_N_K is the uplink's code, and takes no settings; the downlink's "
               "polar code is not supported");
    if (prefix.substr(0, 6) == "dvbs2x")
        refuse("only DVB-S2's own codes have names, such as dvbs2_64800_32400", no_s2x);
    for (const fixed_standard& standard : fixed_standards())
        if (prefix == standard.prefix && settings.empty())
            return code_of_size(standard, { n, k });
    return {};
}

} // namespace

std::optional<code_definition> standard_code(const std::string& name)
{
    if (name == "ft8")
        return ft8_code();
    std::optional<code_definition> found = unnamed_code(name);
    if (found)
        found->name = name;
    if (found && found->standard)
        found->standard->name = name;
    return found;
}

std::vector<std::string> standard_names()
{
    std::vector<std::string> names;
    for (const fixed_standard& standard : fixed_standards())
        for (const code_size size : standard.sizes)
            names.push_back(standard.name_for(size));
    return names;
}

} // namespace gr::wbp::core
