# SPDX-License-Identifier: GPL-3.0-or-later
"""Models that are made from encoders."""

import binascii
import json
import pathlib
import re
import tempfile

import numpy as np
from gnuradio import fec, gr, gr_unittest, wbp
from numpy.testing import assert_array_equal

from testing import noisy_frames, random_bits, run

LDPC_FILES = gr.prefix() + "/share/gnuradio/fec/ldpc/"
CRC = wbp.code_options(crc="crc-16/xmodem")


def convolutional(k, mode=fec.CC_TAILBITING, polynomials=(109, 79), start=0, padded=False):
    return fec.cc_encoder_make(k, 7, len(polynomials), polynomials, start, mode, padded)


def stock_encoders():
    frozen = [i for i in range(64) if bin(i).count("1") < 3] + [7, 11]
    polar = (64, 40, sorted(frozen))
    return [convolutional(64), convolutional(40, fec.CC_TERMINATED, (109, -79), 5, True),
            convolutional(48, fec.CC_TRUNCATED, (109, 79, 87)),
            fec.ccsds_encoder_make(64, 0, fec.CC_TAILBITING),
            fec.repetition_encoder_make(24, 3), fec.dummy_encoder_make(24),
            fec.polar_encoder.make(*polar, [1] * 24, False),
            fec.polar_encoder.make(*polar, [0] * 24, True),
            fec.polar_encoder_systematic.make(*polar),
            fec.tpc_encoder_make([3], [43], 26, 6, 9, 3),
            fec.ldpc_encoder_make(LDPC_FILES + "n_0100_k_0042_gap_02.alist")]


def bits_of(data):
    return np.unpackbits(np.frombuffer(data, np.uint8))


def lost_and_unavoidable(model, frames, ebn0_db):
    messages, words, llr = (np.reshape(each, (frames, -1))
                            for each in noisy_frames(model, frames, ebn0_db))
    decoded = wbp.decode(model, llr)
    lost = (decoded != messages).any(1)
    likelier = ((wbp.encode(model, decoded) - 1.0 * words) * llr).sum(1) > 0
    return lost.sum(), (lost & likelier).sum()


class qa_encoders(gr_unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = pathlib.Path(folder.name)

    def saved(self, model):
        model.save(self.folder / "saved.json")
        return wbp.model(self.folder / "saved.json")

    def test_gnu_radios_encoders_are_equalled_and_decoded(self):
        for i, encoder in enumerate(stock_encoders()):
            model = self.saved(wbp.model.from_encoder(encoder))
            messages = random_bits(8 * model.k)
            words = run(messages, fec.extended_encoder(encoder, None, "11"), dtype=np.uint8)[0]
            assert_array_equal(wbp.encode(model, messages.reshape(8, -1)).ravel(), words, i)
            self.assertEqual(lost_and_unavoidable(model, 20, 10)[0], 0, i)

    def test_a_crc_goes_with_any_code(self):
        for i, encoder in enumerate(stock_encoders()):
            plain = wbp.model.from_encoder(encoder)
            if plain.k % 8 != 0:
                continue
            model = self.saved(wbp.model.from_encoder(
                encoder, options=wbp.code_options(crc="crc-16/ibm-3740")))
            data = np.packbits(random_bits(model.k)).tobytes()
            whole = data + binascii.crc_hqx(data, 0xFFFF).to_bytes(2, "big")
            word = wbp.encode(plain, bits_of(whole))
            assert_array_equal(wbp.encode(model, bits_of(data)), word, i)
            assert_array_equal(wbp.decode(model, word), bits_of(data), i)

    def test_any_affine_function_with_repeats_and_constants(self):
        random = np.random.default_rng(1)
        for k in random.integers(1, 30, 20):
            mixer = np.triu(random.integers(0, 2, (k, k)), 1) + np.eye(k, dtype=int)
            columns = np.hstack([mixer, random.integers(0, 2, (k, 9)), np.zeros((k, 1), int)])
            generator = columns[:, random.permutation([*range(k + 10), *range(0, k + 10, 3)])]
            mask = random.integers(0, 2, generator.shape[1])
            model = self.saved(wbp.model.from_encoder(lambda m: (m @ generator + mask) % 2, k))
            messages = random.integers(0, 2, (9, k))
            words = (messages @ generator + mask) % 2
            assert_array_equal(wbp.encode(model, messages), words)
            assert_array_equal(wbp.decode(model, words.astype(np.uint8)), messages)

    def test_puncturing_counts_the_sent_bits_and_k_is_lent(self):
        model = wbp.model.from_encoder(lambda m: np.repeat(m, 2), 3, wbp.code_options(puncture=[1]))
        assert_array_equal(wbp.encode(model, [1, 0, 1]), [1, 0, 0, 1, 1])
        encoder = convolutional(2048)
        self.assertEqual(wbp.model.from_encoder(encoder, 32).n, 64)
        self.assertEqual(fec.get_encoder_input_size(encoder), 2048)

    def test_sparse_checks_are_found_beside_a_crc(self):
        encoder = wbp.fec_encoder(wbp.model("wifi_648_486", options=CRC))
        model = self.saved(wbp.model.from_encoder(encoder))
        code = json.loads((self.folder / "saved.json").read_text())["code"]
        self.assertEqual((len(code["checks"]), len(code["crc_checks"])), (162, 16))
        self.assertLess(sum(map(len, code["checks"])), 1.02 * 88 * 27)
        self.assertEqual(lost_and_unavoidable(model.with_effort(0), 50, 4)[0], 0)

    def test_codes_of_small_distance_come_near_ml(self):
        model = wbp.model.from_encoder(convolutional(64, polynomials=(109, 79, 87)), effort=3)
        lost, unavoidable = lost_and_unavoidable(model, 3000, 2)
        self.assertGreater(lost, 40)
        self.assertGreater(unavoidable, 0.9 * lost)

    def test_what_is_no_block_code_is_refused_with_the_cause(self):
        for cause, *arguments in (
                ("keeps state", convolutional(64, fec.CC_STREAMING)),
                ("not linear: bit 8", lambda m: [*m, m[0] & m[1] & m[2]], 8),
                ("same word, since bit 7", lambda m: np.tile(m[:7], 2), 8),
                ("for one message", lambda m: [*m, *m[:sum(m)]], 8),
                ("only 0 and 1", lambda m: 2 * m, 8), ("8 bits into 4", lambda m: m[:4], 8),
                ("needs k", lambda m: m), ("cannot be set", convolutional(64), 100)):
            self.assertRaisesRegex(ValueError, cause, wbp.model.from_encoder, *arguments)
        self.assertRaises(ZeroDivisionError, wbp.model.from_encoder, lambda m: 1 // 0, 8)
        self.assertRaises(TypeError, wbp.model.from_encoder, [convolutional(64)])

    def test_a_code_that_is_too_long_is_refused_with_the_limit(self):
        guide = pathlib.Path("docs/guide/encoders.md").read_text().replace(",", "")
        for name, limit in (("dvbs2_16200_3240", "8388608"), ("dvbs2_64800_32400", "268435456")):
            self.assertRaisesRegex(ValueError, f"too long to probe.* {limit}; give its name",
                                   wbp.model.from_encoder, wbp.fec_encoder(wbp.model(name)))
            self.assertIn(limit, guide)

    def test_a_model_can_be_trained(self):
        model = wbp.model.from_encoder(convolutional(24), options=wbp.code_options(crc="crc-8"))
        trained = wbp.train(model=model.with_iterations(0), steps=3)
        message = random_bits(model.k)
        assert_array_equal(wbp.encode(trained, message), wbp.encode(model, message))

    def test_the_guides_dmr_model_reads_real_bursts(self):
        """The bursts are those of the tests of github.com/OK-DMR/ok-dmrlib."""
        guide = pathlib.Path("docs/guide/encoders.md").read_text()
        names = {}
        program = re.findall(r"(?s)```python\n(.*?)```", guide)[1]
        exec(program.replace("dmr_csbk.json", str(self.folder / "dmr.json")), names)
        for burst, block in (
                ("53df0a83b7a8282c2509625014fdff57d75df5dcadde429028c87ae3341e24191c",
                 "bd00801d23386323383b"),
                ("51dd0c4d8bb40ac413a86c5094fdff57d75df5dcadfa1268aaa87b82b9d8291910",
                 "bd0080180008fd23383b")):
            word = np.delete(bits_of(bytes.fromhex(burst)), range(98, 166))
            message = bits_of(bytes.fromhex(block))
            assert_array_equal(wbp.encode(names["dmr"], message), word)
            word[:60:10] ^= 1
            assert_array_equal(wbp.decode(names["dmr"], word), message)


if __name__ == "__main__":
    gr_unittest.run(qa_encoders)
