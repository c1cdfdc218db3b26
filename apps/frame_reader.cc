// SPDX-License-Identifier: GPL-3.0-or-later
#include "frame_reader.h"

#include "console.h"
#include "support/error.h"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>

namespace gr::wbp::app
{

frame_reader::frame_reader(const std::string& path, std::size_t frame_bytes)
    : d_name(path == "-" ? "standard input" : path),
      d_descriptor(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY)),
      d_frame_bytes(frame_bytes)
{
    if (d_descriptor < 0)
        core::refuse("cannot read ", d_name, ": ", std::strerror(errno));
}

frame_reader::~frame_reader() { close(d_descriptor); }

std::size_t frame_reader::batch_frames() const
{
    return std::max<std::size_t>(64, (1 << 19) / d_frame_bytes);
}

bool frame_reader::readable_within(int milliseconds) const
{
    pollfd input = { d_descriptor, POLLIN, 0 };
    return poll(&input, 1, milliseconds) > 0;
}

std::size_t frame_reader::read(void* buffer, std::size_t frames)
{
    auto* bytes = static_cast<char*>(buffer);
    const std::size_t capacity = frames * d_frame_bytes;
    std::size_t filled = d_partial_frame.copy(bytes, capacity);
    while (!d_ended && filled < capacity) {
        const bool have_frame = filled >= d_frame_bytes;
        const bool readable = readable_within(have_frame ? 0 : 200);
        if (interrupted())
            return 0;
        if (!readable && have_frame)
            break;
        if (!readable)
            continue;
        const ssize_t count = ::read(d_descriptor, bytes + filled, capacity - filled);
        if (count < 0)
            core::refuse("cannot read ", d_name, ": ", std::strerror(errno));
        d_ended = count == 0;
        filled += count;
    }
    const std::size_t whole = filled / d_frame_bytes;
    d_partial_frame.assign(bytes + whole * d_frame_bytes, filled % d_frame_bytes);
    d_frames += whole;
    return whole;
}

void frame_reader::check_complete() const
{
    if (!d_partial_frame.empty())
        core::refuse(d_name,
                     " ends with a partial frame: ",
                     d_partial_frame.size(),
                     " bytes of ",
                     d_frame_bytes,
                     ". The ",
                     d_frames,
                     " whole frames before it were written");
}

} // namespace gr::wbp::app
