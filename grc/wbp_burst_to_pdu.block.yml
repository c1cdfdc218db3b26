# SPDX-License-Identifier: GPL-3.0-or-later
id: wbp_burst_to_pdu
label: WBP Burst to PDU
category: '[WBP]/Packets'
flags: [python, cpp]

parameters:
- {id: type, label: Type, dtype: enum, options: [float, complex, byte], option_labels: [Float, Complex, Byte], hide: part}
- {id: sync_tag, label: Sync Tag, dtype: string, default: sync}
- {id: length, label: Length (items), dtype: int, default: model.n}

inputs:
- {domain: stream, dtype: '${ type }'}

outputs:
- {domain: message, id: out}

asserts:
- ${ len(sync_tag) > 0 }
- ${ 1 <= length <= 2**24 }

templates:
  imports: from gnuradio import gr, wbp
  make: >-
    wbp.burst_to_pdu(gr.types.${type}_t, ${sync_tag}, ${length})
  callbacks:
  - set_length(${length})

cpp_templates:
  includes: ['#include <gnuradio/wbp/burst_to_pdu.h>']
  declarations: wbp::burst_to_pdu::sptr ${id};
  make: |-
    <%! from gnuradio.wbp import _cpp %>\
    ${_cpp.make(id, 'burst_to_pdu', f'gr::types::{type}_t', sync_tag, length)}
  callbacks:
  - set_length(${length})
  packages: [gnuradio-wbp]
  link: ['gnuradio::gnuradio-wbp']

documentation: |-
  Cuts Length items out of the stream at each Sync Tag, such as that of Correlate Access Code - Tag, starting with the tagged item. Bursts may overlap, so a false sync never costs a true one. The metadata holds the first item's tags and its offset.

file_format: 1
