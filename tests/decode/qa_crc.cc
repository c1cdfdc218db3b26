// SPDX-License-Identifier: GPL-3.0-or-later
// CRCs as part of a code.
#include "qa.h"
#include "trial.h"

#include "code/crc.h"
#include "code/modifications.h"
#include "support/parse.h"

#include "code/modifications.h"
#include "model/model_file.h"
#include "support/error.h"

namespace qa
{
namespace
{

code_ptr with(const std::string& name, const std::string& crc, code_options options = {})
{
    options.crc = crc;
    return load_code(name, options);
}

bytes from_hex(const std::string& hex)
{
    return hex_bits(hex, 4 * int(hex.size()), "word");
}

bytes encoded(const code& of, const bytes& message)
{
    bytes word(of.n());
    of.encode(message, word);
    return word;
}

/// The check values are those of the CRC RevEng catalogue, for the text "123456789".
QA_TEST(the_catalogues_names_give_its_check_values)
{
    const auto entries = split(
        "3/GSM=4 5/EPC-C1G2=0 6/CDMA2000-A=D 6/CDMA2000-B=3B 6/GSM=13 7/UMTS=61 "
        "8/SMBUS=F4 8/BLUETOOTH=26 8/CDMA2000=DA 8/DARC=15 8/DVB-S2=BC 8/GSM-A=37 "
        "8/GSM-B=94 8/LTE=EA 8/MAXIM-DOW=A1 8/NRSC-5=F7 8/WCDMA=25 10/CDMA2000=233 "
        "10/GSM=12A 11/UMTS=61 12/CDMA2000=D4D 12/DECT=F5B 12/GSM=B34 14/GSM=30AE "
        "15/MPT1327=2566 16/ARC=BB3D 16/CDMA2000=4C06 16/CMS=AEE7 16/DECT-R=7E "
        "16/DECT-X=7F 16/EN-13757=C2B7 16/GENIBUS=D64E 16/GSM=CE3C 16/IBM-3740=29B1 "
        "16/IBM-SDLC=906E 16/KERMIT=2189 16/M17=772B 16/MCRF4XX=6F91 16/MODBUS=4B37 "
        "16/NRSC-5=A066 16/SPI-FUJITSU=E5CC 16/UMTS=FEE8 16/XMODEM=31C3 24/BLE=C25A56 "
        "24/LTE-A=CDE703 24/LTE-B=23EF52 24/OPENPGP=21CF02 30/CDMA=4C34ABF "
        "32/BZIP2=FC891918 32/ISCSI=E3069283 32/ISO-HDLC=CBF43926 32/MPEG-2=376E6E7 "
        "40/GSM=D4164FC646 ",
        " ");
    CPPUNIT_ASSERT_EQUAL(crc_names().size() - 1, entries.size()); // Mode S is not in it.
    for (const std::string_view entry : entries) {
        const std::string name = text("CRC-", split(entry, "=")[0]);
        const crc named = parse_crc(name);
        const bytes word = encoded(*with(text("uncoded_", 72 + named.width, ":std"),
                                         name + (named.reflected ? ",swap" : "")),
                                   from_hex("313233343536373839"));
        CPPUNIT_ASSERT_MESSAGE(name,
                               bytes(word.begin() + 72, word.end()) ==
                                   hex_bits(split(entry, "=")[1], named.width, "value"));
    }
}

QA_TEST(crcs_give_their_published_check_values)
{
    const std::string digits = "313233343536373839";
    for (const auto& [crc, value] : std::vector<std::pair<std::string, std::string>>{
             { "crc-8", "F4" },
             { "0x107", "F4" },
             { "CRC-16/CCITT", "29B1" },
             { "crc16_x25", "6E90" },
             { "CRC-16/X.25,swap", "906E" },
             { "crc-32", "2639F4CB" },
             { "0x11021", "31C3" },                             // XMODEM
             { "0x18005,init=FFFF,reflect", "374B" },           // MODBUS
             { "0x11021,init=0xB2AA,reflect,swap", "63D0" },    // RIELLO
             { "0x10589,xor=1", "007E" },                       // DECT-R
             { "0x1864CFB,init=0xB704CE", "21CF02" },           // OPENPGP
             { "0x142F0E1EBA9EA3693", "6C40DF5F0B497347" } }) { // ECMA-182
        const bytes expected = from_hex(digits + value);
        const int length = int(expected.size());
        const code_ptr alone = with(text("uncoded_", length, ":std"), crc);
        CPPUNIT_ASSERT_MESSAGE(crc, encoded(*alone, from_hex(digits)) == expected);

        code_options shorter;
        shorter.shorten = 239 - length;
        const code_ptr joint = with("bch_255_239", crc, shorter);
        CPPUNIT_ASSERT_MESSAGE(crc,
                               encoded(*joint, from_hex(digits)) ==
                                   encoded(*load_code("bch_255_239", shorter), expected));
    }
}

QA_TEST(zeros_after_the_message_count_like_sent_ones)
{
    const bytes padded = encoded(*with("uncoded_32", "crc-16/ccitt"), from_hex("A7E0"));
    const bytes word =
        encoded(*with("uncoded_28", "crc-16/ccitt,zeros=4"), from_hex("A7E"));
    CPPUNIT_ASSERT(std::equal(word.begin() + 12, word.end(), padded.begin() + 16));
}

/// The identification message of KLM1023, from Junzi Sun's "The 1090 Megahertz Riddle".
QA_TEST(an_ads_b_frame_is_repaired_by_its_crc_alone)
{
    const bytes frame = from_hex("8D4840D6202CC371C32CE0576098");
    const model used = with_effort(plain_bp(with("uncoded_112", "crc-24/mode-s")), 2);
    CPPUNIT_ASSERT_EQUAL(88, used.code->k());
    std::vector<float> llr;
    for (const int bit : frame)
        llr.push_back(bit != 0 ? 4 : -4);
    for (const int wrong : { 3, 40, 41, 77, 109 })
        llr[wrong] *= -0.2F;
    const outcome got(used, llr);
    CPPUNIT_ASSERT(got.words == frame && got.reports[0].confidence > 0.99F);
}

QA_TEST(the_search_uses_the_crc_and_bp_keeps_its_matrix)
{
    const code_ptr inner = load_code("bch_63_51"), joint = with("bch_63_51", "crc-8");
    CPPUNIT_ASSERT_EQUAL(43, joint->k());
    CPPUNIT_ASSERT(joint->h().to_rows() == inner->h().to_rows());
    const trial sent(*joint, 10000, 4.74); // the noise of 4 dB without the CRC
    const auto errors = [&](const code_ptr& decoded) {
        return sent.frame_errors(
            outcome(with_effort(plain_bp(decoded), 2), sent.llr).words);
    };
    CPPUNIT_ASSERT_GREATER(80, errors(inner));
    CPPUNIT_ASSERT_LESS(8, errors(joint));
}

QA_TEST(a_codeword_with_a_wrong_crc_is_not_ok)
{
    for (const char* name : { "bch_63_51", "ccsds_128_64", "rm_32_16" }) {
        const code_ptr joint = with(name, "crc-8");
        bytes message(joint->k() + 8);
        message[2] = 1;
        std::vector<float> llr;
        for (const int bit : encoded(*load_code(name), message))
            llr.push_back(bit != 0 ? 4 : -4);
        CPPUNIT_ASSERT(!outcome(plain_bp(joint), llr).reports[0].ok);
        const bytes found = outcome(with_effort(plain_bp(joint), 2), llr).words;
        CPPUNIT_ASSERT(found ==
                       encoded(*joint, { found.begin(), found.begin() + joint->k() }));
    }
}

QA_TEST(a_crc_combines_with_other_options_and_survives_saving)
{
    code_options options;
    options.reverse = true;
    options.puncture = { 0, 40 };
    options.mask = "5A5A";
    for (const char* crc : { "crc-16/x.25", "0x25,init=9" }) {
        const model made = with_effort(plain_bp(with("bch_63_45", crc, options)), 2);
        const std::string saved = format_model(made);
        CPPUNIT_ASSERT(saved.find("\"version\": 2") != std::string::npos);
        const trial sent(*made.code, 300, 5.5);
        CPPUNIT_ASSERT_EQUAL(
            0, sent.frame_errors(outcome(parse_model(saved, "saved"), sent.llr).words));
    }
}

QA_TEST(bad_crcs_are_refused_with_the_cause)
{
    for (const auto& [name, crc, cause] : std::vector<std::array<std::string, 3>>{
             { "bch_63_51", "crc-9", "did you mean 'crc-8'" },
             { "bch_63_51", "107", "such as 0x107" },
             { "bch_63_51", "0x106", "constant term" },
             { "bch_63_51", "0x1", "degree" },
             { "bch_63_51", "0x107,init=0x100", "8 bits" },
             { "bch_63_51", "0x107,", "not a setting" },
             { "bch_63_51", ",", "a name that gr_wbp list shows" },
             { "bch_63_51", "0x25,swap", "whole bytes" },
             { "bch_15_7", "crc-8", "a message of 7" } }) {
        const auto load = [&, name = name, crc = crc] { with(name, crc); };
        assert_contains(error_of(load), cause);
    }
}

} // namespace
} // namespace qa
