// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/names.h"

#include "code/catalogue.h"
#include "code/families/families.h"
#include "code/modifications.h"
#include "code/standards/standards.h"
#include "matrix_io/text/matrix_text.h"
#include "support/error.h"
#include "support/parse.h"

#include <algorithm>

namespace gr::wbp::core
{
namespace
{

struct protocol {
    const char *name, *parent;
    bool extended;
    const char *mask, *description;
};

// A shortened code is the same polynomial at a smaller length.
constexpr protocol protocols[] = {
    { "pocsag", "poly_31_0x769", true, "", "POCSAG paging: BCH(31,21) and even parity" },
    { "p25_nid",
      "poly_63_0xCD930BDD3B2B",
      false,
      "",
      "P25 network identifier: BCH(63,16)" },
    { "ccsds_bch",
      "poly_63_0xC5",
      false,
      "7F",
      "CCSDS telecommand (63,56), parity bits complemented" },
    { "golay_23_12", "poly_23_0xC75", false, "", "the perfect Golay code" },
    { "golay_24_12", "poly_23_0xC75", true, "", "extended Golay code, as in M17" },
    { "dmr_golay_20_8",
      "poly_19_0xC75",
      true,
      "",
      "DMR slot type: golay_24_12 shortened by 4" },
    { "sarsat_82_61",
      "poly_82_0x26D9E3",
      false,
      "",
      "COSPAS-SARSAT first field: BCH(127,106) shortened" },
    { "sarsat_38_26",
      "poly_38_0x1539",
      false,
      "",
      "COSPAS-SARSAT second field: BCH(63,51) shortened" },
};

const protocol* find_protocol(const std::string& name)
{
    for (const auto& entry : protocols)
        if (name == entry.name)
            return &entry;
    return nullptr;
}

bit_vector parse_generator(int n, std::string_view hex)
{
    check_matrix_size(0, n, 0);
    const auto bits = hex_bits(hex, 0, "polynomial");
    if (bits.size() < 2 || int(bits.size()) > n)
        refuse("the polynomial's degree must be from 1 to n - 1");
    if (bits.back() == 0)
        refuse("the polynomial has no constant term; write every coefficient, highest "
               "power first (x^3 + x + 1 is 0xB)");
    bit_vector generator;
    std::for_each(
        bits.rbegin(), bits.rend(), [&](bool bit) { generator.push_back(bit); });
    return generator;
}

/// Hamming codes are the BCH codes that correct one error, extended or not.
bool is_extended_hamming(int n, int k)
{
    const bool extended = exact_log2(n) >= 2;
    const int m = exact_log2(extended ? n : n + 1);
    if (m < 2)
        refuse("a Hamming code has n = 2^m - 1, or 2^m if it is extended, not ",
               n,
               "; shorten one for other lengths");
    if (const int dimension = (1 << m) - 1 - m; k != dimension)
        refuse("with n = ",
               n,
               ", k is ",
               dimension,
               "; did you mean 'hamming_",
               n,
               '_',
               dimension,
               "'?");
    return extended;
}

sparse_matrix with_parity_bit(sparse_matrix checks)
{
    code_definition longer{ "", std::move(checks) };
    code_options changes;
    changes.extend = true;
    resize_code(longer, changes);
    return longer.h;
}

std::optional<sparse_matrix> family_checks(const std::string& name, bool standard)
{
    const auto parts = split(name, "_");
    if (parts.size() != 3 || text(parts[0], '_', parts[1], '_', parts[2]) != name)
        return {};
    const auto n = parse_count(parts[1]), k = parse_count(parts[2]);
    const auto polynomial =
        standard ? polynomial_standard_checks : polynomial_shifted_checks;
    if (n && k && parts[0] == "rm")
        return reed_muller_checks(*n, *k, !standard);
    if (n && k && (parts[0] == "bch" || parts[0] == "ebch" || parts[0] == "hamming")) {
        if (parts[0] == "hamming" ? is_extended_hamming(*n, *k) : parts[0] == "ebch")
            return with_parity_bit(polynomial(*n - 1, bch_generator(*n, *k, true)));
        return polynomial(*n, bch_generator(*n, *k));
    }
    if (n && parts[0] == "poly" && parts[2].substr(0, 2) == "0x" &&
        parts[2].find('.') == std::string_view::npos)
        return polynomial(*n, parse_generator(*n, parts[2]));
    return {};
}

bool family_has(const std::string& name)
{
    try {
        return named_code(name, false).has_value();
    } catch (const input_error&) {
        return false;
    }
}

} // namespace

std::optional<code_definition> named_code(const std::string& name, bool standard)
{
    if (auto found = standard_code(name))
        return found;
    const protocol* known = find_protocol(name);
    auto checks = family_checks(known ? known->parent : name, standard);
    if (!checks)
        return {};

    code_definition found{ name, std::move(*checks) };
    if (known) {
        code_options changes;
        changes.extend = known->extended;
        changes.mask = known->mask;
        resize_code(found, changes);
        arrange_code(found, changes);
    }
    return found;
}

bool has_standard_matrix(const std::string& name)
{
    const std::string family = name.substr(0, name.find('_'));
    return family == "bch" || family == "rm" || family == "poly";
}

std::string suggest_code(const std::string& mistyped)
{
    const auto words = split(mistyped, "_-( 0123456789");
    if (const auto first = lower_case(words.empty() ? "" : words[0]);
        first == "rs" || first == "reedsolomon" ||
        (first == "reed" && lower_case(words.back()) != "muller"))
        return "; gr-wbp has no Reed-Solomon codes, only binary ones";
    std::vector<std::string> known = standard_names();
    known.emplace_back("ft8");
    for (const auto& entry : protocols)
        known.emplace_back(entry.name);

    // A family's name, with the numbers that were typed.
    std::string digits = mistyped;
    std::replace_if(
        digits.begin(), digits.end(), [](char c) { return c < '0' || c > '9'; }, ' ');
    if (const auto numbers = split(digits, " "); numbers.size() == 2)
        for (const char* family :
             { "bch_", "ebch_", "hamming_", "rm_", "nr_ldpc_", "nr_polar_" })
            if (const auto name = text(family, numbers[0], '_', numbers[1]);
                family_has(name))
                known.push_back(name);
    if (const auto parts = split(mistyped, "_"); parts.size() == 3 && parts[0] == "poly")
        return "; a polynomial is written as in 'poly_31_0x769'";
    return suggestion(mistyped, known);
}

std::vector<catalogue_entry> list_codes()
{
    std::vector<catalogue_entry> entries = {
        { "bch_N_K", "any narrow-sense BCH code, such as bch_63_36" },
        { "ebch_N_K", "the same with a parity bit, such as ebch_128_64" },
        { "hamming_N_K",
          "any Hamming code, such as hamming_7_4 or the extended hamming_8_4" },
        { "rm_N_K", "any Reed-Muller code, such as rm_32_16" },
        { "poly_N_0xG", "N bits with generator polynomial G, such as poly_31_0x769" },
        { "uncoded_N",
          "N bits with no checks but those of any --crc, such as uncoded_112" },
        { "nr_ldpc_N_K",
          "5G LDPC of any size, such as nr_ldpc_800_400 or "
          "nr_ldpc_800_400,bg=1,rv=0+2,qm=4" },
        { "nr_polar_N_K",
          "5G's uplink polar codes with their CRC, such as nr_polar_128_64" },
        { "wifi_N_K", "Wi-Fi's LDPC codes, such as wifi_1944_972" },
        { "dvbs2_N_K", "DVB-S2's LDPC codes, such as dvbs2_64800_32400" },
        { "dvbs2_bch_N_K", "their outer BCH codes, such as dvbs2_bch_32400_32208" },
        { "dvbt2_N_K", "DVB-T2's LDPC codes" },
        { "dvbt2_bch_N_K", "their outer BCH codes" },
        { "ccsds_N_K", "CCSDS telecommand and telemetry codes, such as ccsds_128_64" },
    };
    for (const auto& entry : protocols)
        entries.push_back({ entry.name, entry.description });
    entries.push_back({ "ft8", "FT8: an LDPC code with its CRC, (174,77)" });
    return entries;
}

} // namespace gr::wbp::core
