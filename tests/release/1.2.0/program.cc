// SPDX-License-Identifier: GPL-3.0-or-later
// The public C++ forms that release 1.2.0 added.
#include <gnuradio/wbp/decoder.h>
#include <gnuradio/wbp/fec_encoder.h>
#include <gnuradio/wbp/ft8_receiver.h>
#include <gnuradio/wbp/grc_model.h>
#include <gnuradio/wbp/input_type.h>
#include <gnuradio/wbp/model.h>

#include <exception>
#include <iostream>

#define EXPECT(...) expect(__VA_ARGS__, __LINE__)

namespace
{

using namespace gr::wbp;

static_assert(int(input_type::s16) == 5 && int(slot_timing::find) == 3);
static_assert(int(ft_mode::ft8) == 0 && int(ft_mode::ft4) == 1);

int failures = 0;

void expect(bool holds, int line)
{
    if (!holds)
        std::cout << "failure " << ++failures << " at line " << line << '\n';
}

void use_names(const code_options& with_crc)
{
    EXPECT(model("nr_ldpc_160_80,bg=2,rv=0,qm=2").n() == 160);
    EXPECT(model("wifi_648_324", with_crc).k() == 316);
    EXPECT(model("wifi_648_324", {}).k() == 324);
}

void use_encoders(const code_options& with_crc)
{
    const fec_encoder::sptr ours = fec_encoder::make(model("bch_31_21"));
    const gr::fec::generic_encoder::sptr any = ours;
    EXPECT(model::from_encoder(ours).n() == 31);
    EXPECT(model::from_encoder(any, 21).k() == 21);
    EXPECT(model::from_encoder(any, 0, with_crc).k() == 13);

    const auto twice = [](const std::vector<std::uint8_t>& message) {
        std::vector<std::uint8_t> word = message;
        word.insert(word.end(), message.begin(), message.end());
        return word;
    };
    EXPECT(model::from_encoder(twice, 12).n() == 24);
    EXPECT(model::from_encoder(twice, 12, with_crc).k() == 4);
}

void use_grc_model()
{
    const grc_model variable(model("bch_63_36"), 1, 2);
    const model& made = variable;
    EXPECT(variable.n == 63 && made.effort() == 1 && made.iterations() == 2);
    EXPECT(grc_model(made, {}, std::nullopt).k == 36);
}

void use_blocks()
{
    decoder_fb::options shorts;
    shorts.input = input_type::s16;
    const auto decoder = decoder_fb::make_with(model("hamming_7_4"), shorts);
    EXPECT(decoder->input_signature()->sizeof_stream_item(0) == 2);

    EXPECT(ft8_receiver::make(8000, slot_timing::find, 200, 3000, {}, ft_mode::ft4) !=
           nullptr);
    const ft8_receiver::sptr complex = ft8_receiver::make(
        8000, slot_timing::start, -3000, 3000, std::nullopt, ft_mode::ft8, true);
    EXPECT(complex->input_signature()->sizeof_stream_item(0) == 8);
}

} // namespace

int main()
try {
    code_options with_crc;
    with_crc.crc = "crc-8/lte";
    use_names(with_crc);
    use_encoders(with_crc);
    use_grc_model();
    use_blocks();
    return failures > 0 ? 1 : 0;
} catch (const std::exception& error) {
    std::cout << error.what() << '\n';
    return 1;
}
