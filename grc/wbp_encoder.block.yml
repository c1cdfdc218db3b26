# SPDX-License-Identifier: GPL-3.0-or-later
id: wbp_encoder
label: WBP Encoder
category: '[WBP]'
flags: [python, cpp]

parameters:
- {id: model, label: Model, dtype: raw, default: model}
- {id: packed, label: Packed, dtype: bool, default: 'False', hide: "${ 'none' if packed else 'part' }",
   options: &switch ['False', 'True'], option_labels: &no_yes ['No', 'Yes']}
- {id: message_ports, label: Message Port, dtype: bool, default: 'False', hide: part,
   options: *switch, option_labels: *no_yes}

inputs:
- {domain: stream, dtype: byte}
- {domain: message, id: model, optional: true, hide: '${ not message_ports }'}

outputs:
- {domain: stream, dtype: byte}

asserts:
- ${ isinstance(model, wbp.model) }

templates:
  imports: from gnuradio import wbp
  make: wbp.encoder_bb(${model}, packed=${packed})
  callbacks:
  - set_model(${model})

cpp_templates:
  includes: ['#include <gnuradio/wbp/encoder.h>']
  declarations: wbp::encoder_bb::sptr ${id};
  make: |-
    <%! from gnuradio.wbp import _cpp %>\
    ${_cpp.make(id, 'encoder_bb', model, packed=packed)}
  callbacks:
  - set_model(${model})
  packages: [gnuradio-wbp]
  link: ['gnuradio::gnuradio-wbp']

documentation: |-
  Encodes each k bits into n. Unless Packed is set, input and output have one bit a byte. Tags stay with their frame.

  Model: the ID of a WBP Model variable.
  Packed: eight bits a byte, in and out, most significant first, as a File Source gives them. Frames follow each other without a gap.
  Message Port: shows the port "model", which takes the name or path of another model with the same n and k.

file_format: 1
