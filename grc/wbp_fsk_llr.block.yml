# SPDX-License-Identifier: GPL-3.0-or-later
id: wbp_fsk_llr
label: WBP FSK LLR
category: '[WBP]/Receivers'
flags: [python, cpp]

parameters:
- {id: tones, label: Tones, dtype: int, default: '4'}
- {id: esn0_db, label: Es/N0 (dB), dtype: real, default: '6'}
- {id: tone_map, label: Tone Map, dtype: int_vector, default: '[]', hide: "${ 'none' if tone_map else 'part' }"}
- {id: window, label: Window (symbols), dtype: int, default: '100', hide: part}

inputs:
- {domain: stream, dtype: float}

outputs:
- {domain: stream, dtype: float}

asserts:
- ${ tones in (2, 4, 8, 16, 32, 64, 128, 256) }
- ${ abs(esn0_db) <= 200 }
- ${ len(tone_map) == 0 or sorted(tone_map) == list(range(tones)) }
- ${ 1 <= window <= 1000000 }

templates:
  imports: from gnuradio import wbp
  make: wbp.fsk_llr_ff(${tones}, ${esn0_db}, list((${tone_map})), ${window})
  callbacks:
  - set_esn0_db(${esn0_db})

cpp_templates:
  includes: ['#include <gnuradio/wbp/fsk_llr.h>']
  declarations: wbp::fsk_llr_ff::sptr ${id};
  make: |-
    <%! from gnuradio.wbp import _cpp %>\
    ${_cpp.make(id, 'fsk_llr_ff', tones, esn0_db, tone_map, window)}
  callbacks:
  - set_esn0_db(${esn0_db})
  packages: [gnuradio-wbp]
  link: ['gnuradio::gnuradio-wbp']

documentation: |-
  Gives soft values for M-ary frequency-shift keying (FSK) that is received without its phase. For each symbol it takes the magnitudes of the M tones, at any gain, and gives the LLRs of its bits, the highest first. The magnitudes can come from an FFT, Complex to Mag and Vector to Stream.

  Tones: M, a power of two from 2 to 256.
  Es/N0: the SNR of a symbol. Give about the weakest that you hope to decode.
  Tone Map: the tone for each value of the bits, such as [0, 1, 3, 2] for a Gray code. If it is empty, the value is the tone.
  Window: the number of symbols over which the level of the input is measured.

file_format: 1
