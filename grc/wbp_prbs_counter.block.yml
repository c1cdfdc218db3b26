# SPDX-License-Identifier: GPL-3.0-or-later
id: wbp_prbs_counter
label: WBP PRBS BER Counter
category: '[WBP]'
flags: [python, cpp]

parameters:
- {id: frame_bits, label: Bits per Frame, dtype: int, default: model.k}
- {id: prbs_degree, label: Degree, dtype: int, default: '15'}
- {id: prbs_mask, label: Mask, dtype: int, default: '0'}
- {id: max_frame_errors, label: Stop at Frame Errors, dtype: int, default: '0', hide: "${ 'none' if max_frame_errors else 'part' }"}
- {id: packed, label: Packed, dtype: bool, default: 'False', hide: "${ 'none' if packed else 'part' }",
   options: ['False', 'True'], option_labels: ['No', 'Yes']}
- {id: reset_on, label: Reset on Change Of, dtype: raw, default: None, hide: part}
- id: rate_ports
  label: Outputs
  dtype: int
  default: '1'
  options: ['0', '1', '2', '3']
  option_labels: [None, BER, 'BER, FER', 'BER, FER, BER bound']
  hide: part

inputs:
- {domain: stream, label: decoded, dtype: byte}

outputs:
- {domain: stream, label: ber, dtype: float, hide: '${ rate_ports < 1 }'}
- {domain: stream, label: fer, dtype: float, hide: '${ rate_ports < 2 }'}
- {domain: stream, label: bound, dtype: float, hide: '${ rate_ports < 3 }'}

asserts:
- ${ frame_bits >= 1 }
- ${ 2 <= prbs_degree <= 32 }
- ${ prbs_mask == 0 or prbs_mask.bit_length() == prbs_degree }
- ${ max_frame_errors >= 0 }

templates:
  imports: from gnuradio import wbp
  make: wbp.ber_counter_b(${frame_bits}, ${max_frame_errors}, prbs_degree=${prbs_degree}, prbs_mask=${prbs_mask}, packed=${packed})
  callbacks:
  - set_max_frame_errors(${max_frame_errors})
  - 'self.${id}.reset()  # on a change of ${reset_on}'

cpp_templates:
  includes: ['#include <gnuradio/wbp/ber_counter.h>']
  declarations: wbp::ber_counter_b::sptr ${id};
  make: |-
    <%! from gnuradio.wbp import _cpp %>\
    ${_cpp.make(id, 'ber_counter_b', frame_bits, max_frame_errors=max_frame_errors,
        prbs_degree=prbs_degree, prbs_mask=prbs_mask, packed=packed)}
  callbacks:
  - set_max_frame_errors(${max_frame_errors})
  - reset() /* on a change of ${reset_on} */
  packages: [gnuradio-wbp]
  link: ['gnuradio::gnuradio-wbp']

documentation: |-
  A WBP BER Counter for a transmitter that is somewhere else. Feed that transmitter's encoder from a GLFSR Source of bytes. This block locks to the sequence by itself, and again after a gap; it counts only while locked.

  Degree, Mask: the same as the GLFSR Source's. Degree 9 with mask 0x110 is PRBS9.
  The other fields and the outputs are those of WBP BER Counter.

file_format: 1
