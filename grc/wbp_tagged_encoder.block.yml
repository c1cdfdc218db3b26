# SPDX-License-Identifier: GPL-3.0-or-later
id: wbp_tagged_encoder
label: WBP Tagged Encoder
category: '[WBP]/Packets'
flags: [python, cpp]

parameters:
- {id: model, label: Model, dtype: raw, default: model}
- {id: length_tag, label: Length Tag, dtype: string, default: packet_len}
- {id: packed, label: Packed, dtype: bool, default: 'False',
   options: &switch ['False', 'True'], option_labels: &no_yes ['No', 'Yes']}
- {id: pad, label: Pad Last Word, dtype: bool, default: 'False',
   options: *switch, option_labels: *no_yes}
- {id: message_ports, label: Message Ports, dtype: bool, default: 'False', hide: part,
   options: *switch, option_labels: *no_yes}

inputs:
- {domain: stream, dtype: byte}
- {domain: message, id: model, optional: true, hide: '${ not message_ports }'}

outputs:
- {domain: stream, dtype: byte}
- {domain: message, id: error, optional: true, hide: '${ not message_ports }'}

asserts:
- ${ isinstance(model, wbp.model) }
- ${ len(length_tag) > 0 }

templates:
  imports: from gnuradio import wbp
  make: >-
    wbp.tagged_encoder_bb(${model}, ${length_tag}, packed=${packed}, pad=${pad})
  callbacks:
  - set_model(${model})

cpp_templates:
  includes: ['#include <gnuradio/wbp/packet_encoder.h>']
  declarations: wbp::tagged_encoder_bb::sptr ${id};
  make: |-
    <%! from gnuradio.wbp import _cpp %>\
    ${_cpp.make(id, 'tagged_encoder_bb', model, length_tag, packed, pad)}
  callbacks:
  - set_model(${model})
  packages: [gnuradio-wbp]
  link: ['gnuradio::gnuradio-wbp']

documentation: |-
  WBP PDU Encoder for a tagged stream, with the same settings. Tags stay with their packet. Items without a usable length tag are reported and skipped.

  Length Tag: the key of the tag that marks each packet and gives its length.

file_format: 1
