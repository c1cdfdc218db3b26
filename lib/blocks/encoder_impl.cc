// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/wbp/encoder.h>

#include "blocks/settings.h"
#include "blocks/stream_ports.h"
#include "model/model.h"

#include <algorithm>

namespace gr::wbp
{
namespace
{

class encoder_impl : public encoder_bb
{
public:
    explicit encoder_impl(const wbp::model& model)
        : gr::block(
              "wbp_encoder", io_signature::make(1, 1, 1), io_signature::make(1, 1, 1)),
          d_n(model.n()),
          d_k(model.k()),
          d_model(model.core())
    {
        set_output_multiple(model.n());
        set_relative_rate(d_n, d_k);
        set_tag_propagation_policy(TPP_DONT);
        message_port_register_in(keys::model);
        set_msg_handler(keys::model, model_handler(this, *d_logger));
    }

    wbp::model model() const override { return wbp::model(std::atomic_load(&d_model)); }

    void set_model(const wbp::model& next) override
    {
        require_same_size(model(), next);
        std::atomic_store(&d_model, next.core());
    }

    void forecast(int /*outputs*/, gr_vector_int& required) override
    {
        required[0] = d_k;
    }

    int general_work(int room,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        const std::size_t frames = std::min(room / d_n, available[0] / d_k);
        std::atomic_load(&d_model)->code->encode(
            static_cast<const std::uint8_t*>(inputs[0]),
            frames,
            static_cast<std::uint8_t*>(outputs[0]));

        get_tags_in_window(d_tags, 0, 0, frames * d_k);
        for (const auto& tag : d_tags)
            add_item_tag(
                0,
                in_same_frame(tag, { nitems_read(0), d_k }, { nitems_written(0), d_n }));
        consume_each(frames * d_k);
        return frames * d_n;
    }

private:
    const std::size_t d_n, d_k;
    core::model_ptr d_model;
    std::vector<tag_t> d_tags;
};

} // namespace

encoder_bb::sptr encoder_bb::make(const wbp::model& model)
{
    return gnuradio::make_block_sptr<encoder_impl>(model);
}

} // namespace gr::wbp
