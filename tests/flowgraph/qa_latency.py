# SPDX-License-Identifier: GPL-3.0-or-later
"""What could delay a live stream: large buffers, and models that are slow to load."""

import os
import pathlib
import tempfile

import numpy as np
import pmt
from gnuradio import blocks, gr, gr_unittest, wbp

from testing import running, source, wait_until, warnings_logged
from testing_packets import PduBench, length_tags, make_pdu, stored

BCH = wbp.model("bch_63_36")
DEFAULT_BYTES = 65536


class room_probe(gr.sync_block):
    """A source that notes how much room it is offered, which is half of its buffer."""

    def __init__(self):
        super().__init__("room_probe", None, [np.float32])
        self.room = 0

    def work(self, inputs, outputs):
        self.room = len(outputs[0])
        return -1


def buffers(model=BCH, before=(), own=(), **settings):
    """The items of a decoder's input buffer, and those that it asks for at its output, or
    None for the usual number. A second run must have the same. `before` and `own` are pairs
    such as ("max", 4096), for the block before and the decoder."""
    top, llr, decoder = gr.top_block(), room_probe(), wbp.decoder_fb(model, **settings)
    for block, setting in ((llr, before), (decoder, own)):
        if setting:
            getattr(block, f"set_{setting[0]}_output_buffer")(setting[1])
    top.connect(llr, decoder, blocks.null_sink(1))
    sizes = []
    with warnings_logged():
        for _ in range(2):
            top.run()
            # Some versions of GNU Radio note the size that they allocated as the maximum.
            asked = max(decoder.min_output_buffer(0), decoder.max_output_buffer(0))
            sizes.append((2 * llr.room, None if asked in (-1, DEFAULT_BYTES) else asked))
    assert sizes[0] == sizes[1], sizes
    return sizes[0]


class qa_latency(gr_unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.slow_file = pathlib.Path(folder.name, "model.json")
        os.mkfifo(self.slow_file)

    def finish_file(self, name):
        self.slow_file.write_text(pathlib.Path(f"models/{name}.json").read_text())

    def test_a_limit_on_the_block_before_holds(self):
        for settings in ({}, {"threads": 2}, {"packed": True}, {"low_latency": True}):
            self.assertEqual(buffers(before=("max", 4096), **settings)[0], 4096)

    def test_buffers_have_the_usual_size_unless_the_user_limits_them(self):
        self.assertEqual(buffers(), (DEFAULT_BYTES // 4, None))
        self.assertEqual(buffers(own=("max", 8192)), (DEFAULT_BYTES // 4, 8192))
        self.assertEqual(buffers(own=("max", 10**6))[0], DEFAULT_BYTES // 4)
        self.assertEqual(buffers(own=("max", 1)), (DEFAULT_BYTES // 4, 4096))
        self.assertEqual(buffers(low_latency=True), (DEFAULT_BYTES // 4, 4096))

    def test_each_thread_has_room_for_two_long_frames(self):
        model = wbp.model("dvbs2_16200_7200")
        for settings, frames in (({}, 2), ({"threads": 3}, 6),
                                 ({"threads": 3, "low_latency": True}, 2)):
            self.assertEqual(buffers(model, **settings)[0] // model.n, frames)

    def test_a_limit_on_an_unrelated_block_changes_nothing(self):
        usual, unrelated = buffers(), blocks.copy(4)
        unrelated.set_max_output_buffer(8192)
        self.assertEqual(buffers(), usual)

    def test_a_stream_flows_while_a_model_loads(self):
        for block, data in ((wbp.encoder_bb(BCH), np.ones(36, "u1")),
                            (wbp.decoder_fb(BCH), np.ones(63, "f4")),
                            (wbp.tagged_encoder_bb(BCH), np.ones(36, "u1")),
                            (wbp.tagged_decoder_fb(BCH), np.ones(63, "f4"))):
            top = gr.top_block()
            top.connect(source(data, length_tags([len(data)]), repeat=True), block,
                        blocks.null_sink(1))
            with running(top):
                block._post(pmt.intern("model"), pmt.intern(str(self.slow_file)))
                wait_until(lambda: block.empty_p(pmt.intern("model")))
                written = block.nitems_written(0)
                wait_until(lambda: block.nitems_written(0) > written)
                self.assertEqual(block.model().name, "bch_63_36")
                self.finish_file("bch_63_36_cr_pan")
                wait_until(lambda: block.model().name == "bch_63_36_cr_pan")

    def test_a_packet_that_fits_only_the_new_model_waits_for_it(self):
        with PduBench(wbp.pdu_decoder(BCH)) as bench:
            bench.post(pmt.intern(str(self.slow_file)), "model")
            wait_until(lambda: bench.block.empty_p(pmt.intern("model")))
            for size in (63, 32):
                bench.post(make_pdu(np.ones(size, "f4")))
            wait_until(lambda: bench.block.empty_p(pmt.intern("in")))
            self.finish_file("rm_32_16")
            bench.wait_for(2)
        self.assertEqual([len(bits) for _, bits in stored(bench.out)], [36, 16])

    def test_a_model_sent_before_the_start_applies_from_the_first_frame(self):
        top, decoder, end = gr.top_block(), wbp.tagged_decoder_fb(BCH), blocks.vector_sink_b()
        top.connect(source(np.ones(63, "f4"), length_tags([63])), decoder, end)
        for name in ("bch_127_64", "rm_32_16", "bch_63_45"):
            decoder._post(pmt.intern("model"), pmt.intern(name))
        top.run()
        self.assertEqual(len(end.data()), 45)


if __name__ == "__main__":
    gr_unittest.run(qa_latency)
