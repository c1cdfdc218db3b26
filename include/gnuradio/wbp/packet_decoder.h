// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wbp/model.h>
#include <gnuradio/wbp/packet_block.h>

#include <optional>

namespace gr::wbp
{

/// Decodes packets of one or more words of n LLRs, which may be filled up to whole bytes
/// or symbols, and adds a report: "ok", "stage",
/// "iterations", "corrected_bits" and "confidence" for the packet, and "word_ok",
/// "word_corrected_bits" and "word_confidence" for its words. Packets that fail to decode
/// come out too. The SNR is `ebn0_db` if that is given, or else the one that the packet
/// states, or else the one that each word's LLRs show.
class WBP_API packet_decoder : virtual public packet_block
{
public:
    struct options {
        output_kind output = output_kind::message;
        /// Bits come out eight a byte.
        bool packed = false;
        /// Words of less confidence are reported as failed.
        float min_confidence = 0;
        std::optional<double> ebn0_db = std::nullopt;
        /// False means that a positive LLR is bit 0.
        bool positive_is_one = true;
        /// Stop iterating at the first codeword.
        bool early_stop = true;
        /// The rest of a packet is fill. 0 takes as many as fit.
        int words_per_packet = 0;
    };

    /// For packets that name no model, whatever its n and k. Message port "model" does
    /// the same with a name or a path. Both also apply to packets that are already
    /// waiting.
    virtual void set_model(const wbp::model& model) = 0;
    virtual wbp::model model() const = 0;

    virtual void set_min_confidence(float min_confidence) = 0;
    virtual void set_ebn0_db(std::optional<double> ebn0_db) = 0;

    virtual std::uint64_t words() const = 0;
    virtual std::uint64_t failed_words() const = 0;

protected:
    static options defaults() { return {}; }
};

/// Float PDUs on message port "in"; byte PDUs, or floats for LLRs, on "out". The report
/// joins the metadata.
class WBP_API pdu_decoder : virtual public packet_decoder
{
public:
    using sptr = std::shared_ptr<pdu_decoder>;

    static sptr make_with(const wbp::model& model, const options& settings);

    /// The same, with the first options in a row.
    static sptr make(const wbp::model& model,
                     output_kind output = defaults().output,
                     bool packed = defaults().packed,
                     float min_confidence = defaults().min_confidence,
                     std::optional<double> ebn0_db = defaults().ebn0_db,
                     bool positive_is_one = defaults().positive_is_one,
                     bool early_stop = defaults().early_stop);
};

/// Streams whose packets start with a length tag. Tags stay with their packet, and the
/// report is tags on its first item.
class WBP_API tagged_decoder_fb : virtual public packet_decoder
{
public:
    using sptr = std::shared_ptr<tagged_decoder_fb>;

    static sptr make_with(const wbp::model& model,
                          const std::string& length_tag,
                          const options& settings);

    /// The same, with the first options in a row.
    static sptr make(const wbp::model& model,
                     const std::string& length_tag = "packet_len",
                     output_kind output = defaults().output,
                     bool packed = defaults().packed,
                     float min_confidence = defaults().min_confidence,
                     std::optional<double> ebn0_db = defaults().ebn0_db,
                     bool positive_is_one = defaults().positive_is_one);
};

} // namespace gr::wbp
