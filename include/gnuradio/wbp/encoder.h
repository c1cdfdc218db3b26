// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/wbp/model.h>

namespace gr::wbp
{

/// Encodes each k bits into n, by default one bit a byte. Tags stay with their frame.
/// The message port `model` takes the name or path of a model to change to.
class WBP_API encoder_bb : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<encoder_bb>;

    struct options {
        /// Eight bits a byte, in and out, most significant first, with no gap between
        /// frames. Zeros fill the stream's last byte.
        bool packed = false;
    };

    static sptr make_with(const wbp::model& model, const options& settings);
    static sptr make(const wbp::model& model);

    virtual wbp::model model() const = 0;
    /// Takes effect between frames. Refuses another n or k.
    virtual void set_model(const wbp::model& model) = 0;
};

} // namespace gr::wbp
