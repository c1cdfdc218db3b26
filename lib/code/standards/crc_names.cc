// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/crc.h"
#include "code/modifications.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/parse.h"

#include <algorithm>
#include <cctype>
#include <string_view>

namespace gr::wbp::core
{
namespace
{

struct named_crc {
    const char* names;
    crc parameters;
};

/// The CRCs of radio links in Greg Cook's Catalogue of parametrised CRC algorithms
/// (RevEng), and that of Mode S.
const named_crc named_crcs[] = {
    { "crc-3/gsm", { 3, 0x3, 0, 0x7 } },
    { "crc-5/epc-c1g2 crc-5/epc", { 5, 0x09, 0x9 } },
    { "crc-6/cdma2000-a", { 6, 0x27, 0x3F } },
    { "crc-6/cdma2000-b", { 6, 0x07, 0x3F } },
    { "crc-6/gsm", { 6, 0x2F, 0, 0x3F } },
    { "crc-7/umts", { 7, 0x45 } },
    { "crc-8/smbus crc-8", { 8, 0x07 } },
    { "crc-8/bluetooth", { 8, 0xA7, 0, 0, true } },
    { "crc-8/cdma2000", { 8, 0x9B, 0xFF } },
    { "crc-8/darc", { 8, 0x39, 0, 0, true } },
    { "crc-8/dvb-s2", { 8, 0xD5 } },
    { "crc-8/gsm-a", { 8, 0x1D } },
    { "crc-8/gsm-b", { 8, 0x49, 0, 0xFF } },
    { "crc-8/lte", { 8, 0x9B } },
    { "crc-8/maxim-dow crc-8/maxim", { 8, 0x31, 0, 0, true } },
    { "crc-8/nrsc-5", { 8, 0x31, 0xFF } },
    { "crc-8/wcdma", { 8, 0x9B, 0, 0, true } },
    { "crc-10/cdma2000", { 10, 0x3D9, 0x3FF } },
    { "crc-10/gsm", { 10, 0x175, 0, 0x3FF } },
    { "crc-11/umts", { 11, 0x307 } },
    { "crc-12/cdma2000", { 12, 0xF13, 0xFFF } },
    { "crc-12/dect", { 12, 0x80F } },
    { "crc-12/gsm", { 12, 0xD31, 0, 0xFFF } },
    { "crc-14/gsm", { 14, 0x202D, 0, 0x3FFF } },
    { "crc-15/mpt1327", { 15, 0x6815, 0, 0x1 } },
    { "crc-16/arc", { 16, 0x8005, 0, 0, true } },
    { "crc-16/cdma2000", { 16, 0xC867, 0xFFFF } },
    { "crc-16/cms", { 16, 0x8005, 0xFFFF } },
    { "crc-16/dect-r", { 16, 0x0589, 0, 0x1 } },
    { "crc-16/dect-x", { 16, 0x0589 } },
    { "crc-16/en-13757", { 16, 0x3D65, 0, 0xFFFF } },
    { "crc-16/genibus crc-16/darc crc-16/epc-c1g2 crc-16/epc",
      { 16, 0x1021, 0xFFFF, 0xFFFF } },
    { "crc-16/gsm", { 16, 0x1021, 0, 0xFFFF } },
    { "crc-16/ibm-3740 crc-16/ccitt-false crc-16/ccitt", { 16, 0x1021, 0xFFFF } },
    { "crc-16/ibm-sdlc crc-16/iso-hdlc crc-16/x.25",
      { 16, 0x1021, 0xFFFF, 0xFFFF, true } },
    { "crc-16/kermit crc-16/bluetooth crc-16/ccitt-true", { 16, 0x1021, 0, 0, true } },
    { "crc-16/m17", { 16, 0x5935, 0xFFFF } },
    { "crc-16/mcrf4xx", { 16, 0x1021, 0xFFFF, 0, true } },
    { "crc-16/modbus", { 16, 0x8005, 0xFFFF, 0, true } },
    { "crc-16/nrsc-5", { 16, 0x080B, 0xFFFF, 0, true } },
    { "crc-16/spi-fujitsu crc-16/aug-ccitt", { 16, 0x1021, 0x1D0F } },
    { "crc-16/umts crc-16/buypass", { 16, 0x8005 } },
    { "crc-16/xmodem crc-16/lte", { 16, 0x1021 } },
    { "crc-24/ble", { 24, 0x00065B, 0x555555, 0, true } },
    { "crc-24/lte-a", { 24, 0x864CFB } },
    { "crc-24/lte-b", { 24, 0x800063 } },
    { "crc-24/mode-s crc-24", { 24, 0xFFF409 } },
    { "crc-24/openpgp", { 24, 0x864CFB, 0xB704CE } },
    { "crc-30/cdma", { 30, 0x2030B9C7, 0x3FFFFFFF, 0x3FFFFFFF } },
    { "crc-32/bzip2 crc-32/dect-b", { 32, 0x04C11DB7, 0xFFFFFFFF, 0xFFFFFFFF } },
    { "crc-32/iscsi crc-32c", { 32, 0x1EDC6F41, 0xFFFFFFFF, 0xFFFFFFFF, true } },
    { "crc-32/iso-hdlc crc-32", { 32, 0x04C11DB7, 0xFFFFFFFF, 0xFFFFFFFF, true } },
    { "crc-32/mpeg-2", { 32, 0x04C11DB7, 0xFFFFFFFF } },
    { "crc-40/gsm", { 40, 0x0004820009, 0, 0xFFFFFFFFFF } },
};

/// Names that the catalogue gives to other CRCs than the releases of gr-wbp did.
constexpr struct {
    const char *name, *ours, *catalogues;
} disputed_names[] = { { "crc-16/ccitt", "crc-16/ibm-3740", "crc-16/kermit" },
                       { "crc-24", "crc-24/mode-s", "crc-24/openpgp" } };

/// People write CRC-16/X.25, crc16_x25 and CRC-16/X-25.
std::string letters_and_digits(std::string_view name)
{
    std::string kept;
    for (const unsigned char letter : name)
        if (std::isalnum(letter) != 0)
            kept += char(std::tolower(letter));
    return kept;
}

crc crc_named(std::string_view typed)
{
    const auto is_typed = [&](std::string_view name) {
        return letters_and_digits(name) == letters_and_digits(typed);
    };
    std::vector<std::string> known;
    for (const named_crc& entry : named_crcs)
        for (const std::string_view name : split(entry.names, " ")) {
            known.emplace_back(name);
            if (!is_typed(name))
                continue;
            crc found = entry.parameters;
            for (const auto& disputed : disputed_names)
                if (is_typed(disputed.name))
                    found.note =
                        text(name,
                             " means ",
                             disputed.ours,
                             " here, but ",
                             disputed.catalogues,
                             " in the RevEng catalogue; write one of those to be sure");
            return found;
        }
    refuse("it must be a name that gr_wbp list shows, or a polynomial such as 0x107",
           suggestion(std::string(typed), known));
}

/// The number that the last 64 bits make.
std::uint64_t number_of(const std::vector<std::uint8_t>& bits)
{
    std::uint64_t number = 0;
    for (const std::uint8_t bit : bits)
        number = number << 1 | bit;
    return number;
}

crc crc_of_polynomial(std::string_view hex)
{
    std::vector<std::uint8_t> bits = hex_bits(hex, 0, "polynomial");
    if (bits.size() < 2 || bits.size() > 65 || bits.back() == 0)
        refuse("the polynomial needs a degree from 1 to 64 and a constant term; write "
               "every coefficient, highest power first (x^8 + x^2 + x + 1 is 0x107)");
    bits.front() = 0;
    return { int(bits.size()) - 1, number_of(bits) };
}

void apply_change(crc& changed, const std::string& key, const std::string& value)
{
    if (!value.empty() && (key == "init" || key == "xor")) {
        const auto bits = hex_bits(value, 0, "value");
        if (int(bits.size()) > changed.width)
            refuse(key, '=', value, " has more than the CRC's ", changed.width, " bits");
        (key == "init" ? changed.start : changed.final_xor) = number_of(bits);
    } else if (key == "zeros" && parse_count(value)) {
        changed.zeros =
            in_range("zeros", parse_count(value).value_or(0), 0, limits::columns);
    } else if (value.empty() && key == "reflect") {
        changed.reflected = !changed.reflected;
    } else if (value.empty() && key == "swap") {
        if (changed.width % 8 != 0)
            refuse("swap needs a CRC of whole bytes, not ", changed.width, " bits");
        changed.swapped = !changed.swapped;
    } else {
        refuse("'",
               key,
               value.empty() ? "" : "=",
               value,
               "' is none of init=HEX, xor=HEX, reflect, swap and zeros=N");
    }
}

} // namespace

std::vector<std::string> crc_names()
{
    std::vector<std::string> names;
    for (const named_crc& entry : named_crcs)
        names.emplace_back(entry.names);
    return names;
}

crc parse_crc(const std::string& written)
{
    return with_context("the CRC '" + written + "'", [&] {
        const auto parts = split(written, ",", empty_pieces::keep);
        const bool is_number = letters_and_digits(parts.at(0).substr(0, 2)) == "0x";
        crc found = is_number ? crc_of_polynomial(parts[0]) : crc_named(parts[0]);
        for (const auto& [key, value] : settings_in({ parts.begin() + 1, parts.end() }))
            apply_change(found, key, value);
        return found;
    });
}

} // namespace gr::wbp::core
