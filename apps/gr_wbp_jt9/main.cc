// SPDX-License-Identifier: GPL-3.0-or-later
// Stands in for WSJT-X's jt9, for programs that call it on each slot of FT8 or FT4.
#include "io/console.h"
#include "io/ft8_audio.h"
#include "io/ft8_lines.h"
#include "model/shipped.h"
#include "support/error.h"

#include <boost/program_options.hpp>

#include <algorithm>
#include <iostream>
#include <set>

namespace gr::wbp::app
{
namespace
{

namespace ft8 = core::ft8;
namespace po = boost::program_options;

constexpr const char* usage =
    "Usage: gr_wbp_jt9 --ft8|--ft4 [-L HZ] [-H HZ] [-q] FILE...\n\n"
    "Decodes one slot from the start of each file, and prints what jt9 would. It takes\n"
    "jt9's other options too, such as -d, and ignores them.\n";

/// Those of WSJT-X 2 and 3. Each ends in its short form, but -q no longer means QRA64.
constexpr const char* modes[] = { "ft8,8",  "ft4,5",  "q65,3",   "jt4,4",
                                  "jt65,6", "fst4,7", "fst4w,W", "fst4w-hash,Y",
                                  "jt9,9",  "qra64",  "msk144,k" };
constexpr const char* ignored_flags[] = {
    "tx-jt9,T", "multithreadft8,M", "MTft8-hidedupes,U", "Skip-MTft8-WideDxCallSearch,Z"
};
constexpr const char* ignored_options[] = {
    "depth,d",         "tr-period,p",         "executable-path,e",
    "data-path,a",     "temp-path,t",         "split,S",
    "rx-frequency,f",  "freq-tolerance,F",    "patience,w",
    "fft-threads,m",   "QSOprog,Q",           "sub-mode,b",
    "my-call,c",       "my-grid,G",           "his-call,x",
    "his-grid,g",      "experience-decode,X", "share-path,r",
    "MTft8-cycles,C",  "MTft8-RxFreqSens,R",  "MTft8-NumThreads,N",
    "MTft8-DecSens,E", "MTft8-StartTime,D"
};

bool is_mode(const std::string& name)
{
    return std::any_of(std::begin(modes), std::end(modes), [&](std::string_view mode) {
        return mode.substr(0, mode.find(',')) == name;
    });
}

/// As in jt9, a later option replaces an earlier one, and a later mode any other.
void keep_last_of_each(std::vector<po::option>& options)
{
    std::set<std::string> seen;
    const auto is_replaced = [&](const po::option& each) {
        const std::string& name = each.string_key;
        return name != "file" && !seen.insert(is_mode(name) ? "mode" : name).second;
    };
    options.erase(options.begin(),
                  std::remove_if(options.rbegin(), options.rend(), is_replaced).base());
}

po::variables_map parse(int argc, char** argv)
{
    po::options_description known;
    auto add = known.add_options();
    for (const char* flag : { "help,h", "quiet,q" })
        add(flag, "");
    for (const char* flag : modes)
        add(flag, "");
    for (const char* flag : ignored_flags)
        add(flag, "");
    for (const char* name : ignored_options)
        add(name, po::value<std::string>());
    add("shmem,s", po::value<std::string>());
    add("lowest,L", po::value<double>()->default_value(100));
    add("highest,H", po::value<double>()->default_value(4007));
    add("file", po::value<std::vector<std::string>>());
    po::parsed_options parsed =
        po::command_line_parser(argc, argv)
            .options(known)
            .positional(po::positional_options_description().add("file", -1))
            .run();
    keep_last_of_each(parsed.options);
    po::variables_map given;
    po::store(parsed, given);
    return given;
}

ft8::receiver_options settings_of(const po::variables_map& given)
{
    for (const auto& [name, value] : given)
        if (is_mode(name) && name != "ft8" && name != "ft4")
            throw po::error("it decodes only FT8 and FT4; use jt9 for --" + name);
    if (given.count("ft8") + given.count("ft4") != 1)
        throw po::error("give --ft8 or --ft4; use jt9 for other modes");
    if (given.count("shmem") > 0 || given.count("file") == 0)
        throw po::error("name at least one audio file; it cannot read shared memory");
    return { {},
             given["lowest"].as<double>(),
             std::min(given["highest"].as<double>(), 6000.0),
             given.count("ft4") > 0 ? &ft8::ft4_protocol() : &ft8::ft8_protocol() };
}

void decode(const std::string& path,
            audio_file& file,
            const ft8::protocol& mode,
            ft8::receiver& receiver,
            ft8::callsign_memory& callsigns,
            bool quiet)
{
    std::vector<float> slot;
    for (const auto* piece = &file.read();
         !piece->empty() && double(slot.size()) < mode.slot_seconds * file.sample_rate();
         piece = &file.read())
        slot.insert(slot.end(), piece->begin(), piece->end());
    const std::vector<ft8::reception> heard = receiver.receive(slot, callsigns);
    for (const ft8::reception& each : heard)
        print(formatted("%-64s\n",
                        line_of(mode, time_in_name(path).value_or(0), each).c_str()));
    if (!quiet)
        print(formatted("<DecodeFinished>%4d%4zu%9d\n", 0, heard.size(), 0));
    file.check_complete();
}

int run(int argc, char** argv)
{
    const po::variables_map given = parse(argc, argv);
    if (argc == 1 || given.count("help") > 0) {
        print(usage);
        return 0;
    }
    ft8::receiver_options settings = settings_of(given);
    std::optional<ft8::receiver> receiver;
    const core::model_ptr model = core::load_model("ft8");
    ft8::callsign_memory callsigns;
    int status = 0;
    for (const std::string& path : given["file"].as<std::vector<std::string>>())
        try {
            audio_file file(path, {});
            if (!receiver || settings.format.sample_rate != file.sample_rate()) {
                settings.format.sample_rate = file.sample_rate();
                receiver.emplace(model, settings);
            }
            decode(path,
                   file,
                   *settings.mode,
                   *receiver,
                   callsigns,
                   given.count("quiet") > 0);
        } catch (const core::input_error& error) {
            std::cerr << "gr_wbp_jt9: " << path << ": " << error.what() << '\n';
            status = 1;
        }
    return status;
}

} // namespace
} // namespace gr::wbp::app

int main(int argc, char** argv)
{
    try {
        return gr::wbp::app::run(argc, argv);
    } catch (const std::exception& error) {
        std::cerr << "gr_wbp_jt9: " << error.what() << '\n';
        return dynamic_cast<const boost::program_options::error*>(&error) != nullptr ? 2
                                                                                     : 1;
    }
}
