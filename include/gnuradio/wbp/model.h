// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wbp/api.h>
#include <gnuradio/wbp/types.h>

#include <functional>
#include <memory>

namespace gr::fec
{
class generic_encoder;
}

namespace gr::wbp
{
namespace core
{
struct model;
}

/// A code, a decoder structure and its weights: the one thing that a block is given.
/// It never changes, so copies are cheap and any number of blocks can share one.
/// Bad input throws std::invalid_argument, here and in every block.
class WBP_API model
{
public:
    /// The recommended decoder for a code's name or a matrix file, a shipped model, or a
    /// parameter file.
    explicit model(const std::string& name_or_file);

    /// The recommended decoder for a named code or a matrix file, as the options change
    /// it.
    model(const std::string& name, const code_options& options);

    /// Plain belief propagation for a named code or a matrix file.
    static model from_code(const std::string& name_or_file,
                           const code_options& options = {});

    /// The recommended decoder for the words that an encoder sends. That must be linear
    /// but for a fixed mask, keep no state between frames, and not be running. A `k`
    /// above 0 replaces its frame size.
    static model from_encoder(const std::shared_ptr<fec::generic_encoder>& encoder,
                              int k = 0,
                              const code_options& options = {});

    /// The same for a function from k bits to n, with one bit in each byte.
    static model from_encoder(
        const std::function<std::vector<std::uint8_t>(const std::vector<std::uint8_t>&)>&
            encoder,
        int k,
        const code_options& options = {});

    static std::vector<std::string> shipped_names();

    const std::string& name() const;
    int n() const;
    int k() const;
    double rate() const;

    /// The columns of the parity-check matrix that carry the message, from 0.
    const std::vector<int>& info_positions() const;

    /// Of belief propagation; with RRD, in each stage.
    int iterations() const;

    /// How hard the decoder searches where belief propagation fails: 0 (not at all) to 5.
    int effort() const;

    /// Iterations past the trained ones use the last trained weights. 0 skips belief
    /// propagation, and leaves the search alone.
    model with_iterations(int iterations) const;
    model with_effort(int effort) const;

    void save(const std::string& path) const;

    /// For this module's own use.
    explicit model(std::shared_ptr<const core::model> core);
    const std::shared_ptr<const core::model>& core() const { return d_core; }

private:
    std::shared_ptr<const core::model> d_core;
};

} // namespace gr::wbp
