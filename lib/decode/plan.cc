// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/plan.h"

#include "model/iterations.h"
#include "support/error.h"
#include "support/limits.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <mutex>
#include <tuple>
#include <utility>

namespace gr::wbp::core
{
namespace
{

/// The model as the options change it.
model adjusted(const model& given, const decoder_options& options)
{
    model used =
        with_iterations(given, options.iterations.value_or(given.structure.iterations));
    used.effort =
        in_range("effort", options.effort.value_or(given.effort), 0, limits::effort);
    in_range("the OSD order", options.osd_order.value_or(0), 0, given.code->k());
    const int columns = given.code->h().columns();
    if (columns > limits::osd_columns &&
        (options.osd_order || (used.effort > 0 && !given.code->traits().bch)))
        refuse(given.code->name(),
               " has ",
               columns,
               " bits, and the search takes at most ",
               limits::osd_columns,
               "; use effort 0");
    if (given.code->independent_rows().empty()) { // Every frame is a codeword.
        used = with_iterations(given, 0);
        used.effort = 0;
    }
    return used;
}

} // namespace

decoding_plan::decoding_plan(model_ptr given_model, const decoder_options& options)
    : given(std::move(given_model)),
      bp(adjusted(*given, options)),
      osd_order(options.osd_order),
      level(nominal_level(*given->code)),
      pan(used()),
      syndrome(*given->code),
      message_writer(*given->code, output_kind::message),
      word_writer(*given->code, output_kind::codeword)
{
    const code& decoded = *given->code;
    const int columns = decoded.h().columns();
    const bool searches = used().effort > 0 && !osd_order;
    distance = searches ? decoded.traits().designed_distance() : 0;
    if (distance == 0)
        distance =
            std::min(2 * errors_within(columns, columns - decoded.k()) + 2, columns);
    if (runs_bp() && used().reads_frames())
        reader.emplace(used());
    if (searches || osd_order)
        search.emplace(given->code, std::max(used().effort, 1));
    if (searches && search->first_basis && !decoded.definition().crc_checks.empty())
        without_crc.emplace(
            std::make_shared<const code>(code_definition{ "", decoded.h() }), 1);
}

double decoding_plan::most_work(bool hard_bits) const
{
    const code& decoded = *given->code;
    const double columns = decoded.h().columns();
    double work = 20 * columns;
    if (runs_bp())
        work += (used().allows_integers() ? 0.3 : 1.5) * decoded.h().edges() *
                used().structure.total_iterations() *
                (reader && !search ? frame_reader::most_tries : 1);
    if (osd_order)
        return work + std::pow(columns, 3) / 64 + std::pow(decoded.k(), *osd_order);
    if (search)
        work += 10 * columns * decoded.traits().designed_distance();
    // The first basis is searched whatever it takes.
    if (search && search->first_basis)
        work += double((hard_bits ? search->hard : search->soft).work) +
                columns * std::pow(columns - decoded.k(), 2) / 128;
    return work;
}

plan_ptr plan_for(const model_ptr& decoded, const decoder_options& options)
{
    // A plan holds its model, so no other can have that address while the plan lives.
    using setting = std::optional<int>;
    using request = std::tuple<const model*, setting, setting, setting>;
    static std::mutex guard;
    static std::map<request, std::weak_ptr<const decoding_plan>> in_use;

    const request key{
        decoded.get(), options.iterations, options.effort, options.osd_order
    };
    std::unique_lock lock(guard);
    for (auto each = in_use.begin(); each != in_use.end();)
        each = each->second.expired() ? in_use.erase(each) : std::next(each);
    if (plan_ptr shared = in_use[key].lock())
        return shared;
    lock.unlock();
    plan_ptr made = std::make_shared<const decoding_plan>(decoded, options);
    lock.lock();
    in_use[key] = made;
    return made;
}

} // namespace gr::wbp::core
