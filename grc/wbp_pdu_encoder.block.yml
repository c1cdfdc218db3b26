# SPDX-License-Identifier: GPL-3.0-or-later
id: wbp_pdu_encoder
label: WBP PDU Encoder
category: '[WBP]/Packets'
flags: [python, cpp]

parameters:
- {id: model, label: Model, dtype: raw, default: model}
- {id: packed, label: Packed, dtype: bool, default: 'False',
   options: &switch ['False', 'True'], option_labels: &no_yes ['No', 'Yes']}
- {id: pad, label: Pad Last Word, dtype: bool, default: 'False',
   options: *switch, option_labels: *no_yes}
- {id: message_ports, label: Message Ports, dtype: bool, default: 'False', hide: part,
   options: *switch, option_labels: *no_yes}

inputs:
- {domain: message, id: in}
- {domain: message, id: model, optional: true, hide: '${ not message_ports }'}

outputs:
- {domain: message, id: out, optional: true}
- {domain: message, id: error, optional: true, hide: '${ not message_ports }'}

asserts:
- ${ isinstance(model, wbp.model) }

templates:
  imports: from gnuradio import wbp
  make: >-
    wbp.pdu_encoder(${model}, packed=${packed}, pad=${pad})
  callbacks:
  - set_model(${model})

cpp_templates:
  includes: ['#include <gnuradio/wbp/packet_encoder.h>']
  declarations: wbp::pdu_encoder::sptr ${id};
  make: |-
    <%! from gnuradio.wbp import _cpp %>\
    ${_cpp.make(id, 'pdu_encoder', model, packed, pad)}
  callbacks:
  - set_model(${model})
  packages: [gnuradio-wbp]
  link: ['gnuradio::gnuradio-wbp']

documentation: |-
  Encodes byte PDUs of one or more messages of k bits, and keeps their metadata.

  Packed: eight bits a byte, in and out, most significant first. Zeros fill the last byte.
  Pad Last Word: fill the last message with zeros. Without it, a partial message is a bad packet.
  Message Ports: "model" takes the name or path of another model, of any size. "error" gives each bad packet, with the cause in its metadata.
  Model: the ID of a WBP Model variable. A packet may name another, under the key "model" of its metadata.

file_format: 1
