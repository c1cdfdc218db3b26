# SPDX-License-Identifier: GPL-3.0-or-later
id: wbp_pdu_decoder
label: WBP PDU Decoder
category: '[WBP]/Packets'
flags: [python, cpp]

parameters:
- {id: model, label: Model, dtype: raw, default: model}
- {id: output, label: Output, dtype: enum, options: [message, codeword, llr], option_labels: [Message bits, Codeword bits, LLRs]}
- {id: packed, label: Packed Output, dtype: bool, default: 'False',
   options: &switch ['False', 'True'], option_labels: &no_yes ['No', 'Yes']}
- {id: words_per_packet, label: Words per Packet, dtype: int, default: '0', hide: "${ 'none' if words_per_packet else 'part' }"}
- {id: min_confidence, label: Min Confidence, dtype: real, default: '0', hide: "${ 'none' if min_confidence else 'part' }"}
- {id: ebn0_db, label: Eb/N0 (dB), dtype: raw, default: None, hide: "${ 'part' if ebn0_db is None else 'none' }"}
- id: positive_is_one
  label: Positive LLR Means
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: [Bit 1, Bit 0]
  hide: ${ 'part' if positive_is_one else 'none' }
- {id: early_stop, label: Early Stop, category: Advanced,
   dtype: bool, default: 'True', hide: part,
   options: *switch, option_labels: *no_yes}
- {id: message_ports, label: Message Ports, category: Advanced,
   dtype: bool, default: 'False', hide: part,
   options: *switch, option_labels: *no_yes}

inputs:
- {domain: message, id: in}
- {domain: message, id: model, optional: true, hide: '${ not message_ports }'}

outputs:
- {domain: message, id: out, optional: true}
- {domain: message, id: error, optional: true, hide: '${ not message_ports }'}

asserts:
- ${ isinstance(model, wbp.model) }
- ${ words_per_packet >= 0 }
- ${ 0 <= min_confidence <= 1 }
- ${ ebn0_db is None or abs(ebn0_db) <= 200 }
- ${ not (packed and output == 'llr') }

templates:
  imports: from gnuradio import wbp
  make: >-
    wbp.pdu_decoder(${model}, output=wbp.output_kind.${output}, packed=${packed},
    min_confidence=${min_confidence}, ebn0_db=${ebn0_db}, early_stop=${early_stop},
    positive_is_one=${positive_is_one}, words_per_packet=${words_per_packet})
  callbacks:
  - set_model(${model})
  - set_min_confidence(${min_confidence})
  - set_ebn0_db(${ebn0_db})

cpp_templates:
  includes: ['#include <gnuradio/wbp/packet_decoder.h>']
  declarations: wbp::pdu_decoder::sptr ${id};
  make: |-
    <%! from gnuradio.wbp import _cpp %>\
    ${_cpp.make(id, 'pdu_decoder', model, output=f'wbp::output_kind::{output}', packed=packed,
        min_confidence=min_confidence, ebn0_db=ebn0_db, early_stop=early_stop,
        positive_is_one=positive_is_one, words_per_packet=words_per_packet)}
  callbacks:
  - set_model(${model})
  - set_min_confidence(${min_confidence})
  - set_ebn0_db(${ebn0_db})
  packages: [gnuradio-wbp]
  link: ['gnuradio::gnuradio-wbp']

documentation: |-
  Decodes float PDUs of one or more words of n LLRs, as from WBP PDU LLR. The metadata gains ok, stage, iterations, corrected_bits and confidence for the packet, and word_ok, word_corrected_bits and word_confidence for its words. Packets that fail come out too: filter on "ok".

  Packed Output: eight bits a byte come out.
  Words per Packet: 0 takes as many as fit, and drops the fill that makes whole bytes or symbols. Give the number if the fill can be as long as a word, or if anything else follows the words.
  Min Confidence: words below it (0 to 1) are reported as failed. Use it against false syncs.
  Eb/N0: selects a trained model's weights. None takes it from the metadata, or else from the LLRs.
  Message Ports: "model" takes the name or path of another model, of any size. "error" gives each bad packet, with the cause in its metadata.
  Model: the ID of a WBP Model variable. A packet may name another, under the key "model" of its metadata.
  Output: each word gives its k message bits, all n bits of its codeword, or n soft values.
  Early Stop: ends belief propagation as soon as it has found a codeword. Turn it off only to compare with results that ran every iteration.
  Positive LLR Means: GNU Radio takes a positive value for bit 1. If your signal is the other way round, choose Bit 0 in one block of the chain, not in two.

file_format: 1
