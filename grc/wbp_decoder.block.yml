# SPDX-License-Identifier: GPL-3.0-or-later
id: wbp_decoder
label: WBP Decoder
category: '[WBP]'
flags: [python, cpp]

parameters:
- {id: model, label: Model, dtype: raw, default: model}
- id: input_type
  label: Input
  dtype: enum
  options: [f32, s8, u8, bits, packed, s16]
  option_labels: [LLRs, Signed soft bytes, Unsigned soft bytes, Hard bits, Packed hard bits, Soft 16-bit integers]
  option_attributes:
    item: [float, byte, byte, byte, byte, short]
  hide: ${ 'part' if input_type == 'f32' else 'none' }
- id: output
  label: Output
  dtype: enum
  options: [message, codeword, llr]
  option_labels: [Message bits, Codeword bits, LLRs]
  option_attributes:
    suffix: [fb, fb, ff]
    item: [byte, byte, float]
- {id: packed, label: Packed Output, dtype: bool, default: 'False', hide: "${ 'none' if packed else 'part' }",
   options: &switch ['False', 'True'], option_labels: &no_yes ['No', 'Yes']}
- id: snr_source
  label: SNR From
  dtype: enum
  options: [tags, fixed, blind]
  option_labels: [Tags, Setting, The LLRs]
- id: ebn0_db
  label: Eb/N0 (dB)
  dtype: raw
  default: None
  hide: ${ 'all' if snr_source == 'blind' else 'none' if snr_source == 'fixed' else 'part' }
- {id: sync_tag, label: Sync Tag, dtype: string, hide: "${ 'none' if sync_tag else 'part' }"}
- {id: frames_per_sync, label: Frames per Sync, dtype: int, default: '0', hide: "${ 'none' if sync_tag else 'all' }"}
- id: report_ports
  label: Report Ports
  dtype: int
  default: '0'
  options: ['0', '1', '2', '3', '4', '5']
  option_labels: [None, ok, 'ok, confidence', 'ok, confidence, stage', All but corrected bits, All]
  hide: part
- {id: report_tags, label: Report Tags, category: Advanced,
   dtype: bool, default: 'False', hide: part,
   options: *switch, option_labels: *no_yes}
- {id: min_confidence, label: Min Confidence, dtype: real, default: '0', hide: "${ 'none' if min_confidence else 'part' }"}
- {id: threads, label: Threads, category: Advanced,
   dtype: int, default: '1', hide: part}
- {id: low_latency, label: Low Latency, category: Advanced,
   dtype: bool, default: 'False', hide: part,
   options: *switch, option_labels: *no_yes}
- {id: early_stop, label: Early Stop, category: Advanced,
   dtype: bool, default: 'True', hide: part,
   options: *switch, option_labels: *no_yes}
- id: positive_is_one
  label: Positive LLR Means
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: [Bit 1, Bit 0]
  hide: ${ 'part' if positive_is_one else 'none' }
- {id: message_ports, label: Message Ports, category: Advanced,
   dtype: bool, default: 'False', hide: part,
   options: *switch, option_labels: *no_yes}

inputs:
- {domain: stream, dtype: '${ input_type.item }'}
- {domain: message, id: snr, optional: true, hide: '${ not message_ports }'}
- {domain: message, id: model, optional: true, hide: '${ not message_ports }'}

outputs:
- {domain: stream, dtype: '${ output.item }'}
- {domain: stream, label: ok, dtype: byte, hide: '${ report_ports < 1 }'}
- {domain: stream, label: confidence, dtype: float, hide: '${ report_ports < 2 }'}
- {domain: stream, label: stage, dtype: byte, hide: '${ report_ports < 3 }'}
- {domain: stream, label: iterations, dtype: int, hide: '${ report_ports < 4 }'}
- {domain: stream, label: corrected, dtype: int, hide: '${ report_ports < 5 }'}

asserts:
- ${ isinstance(model, wbp.model) }
- ${ ebn0_db is None or abs(ebn0_db) <= 200 }
- ${ frames_per_sync >= 0 }
- ${ not (packed and output == 'llr') }
- ${ 0 <= min_confidence <= 1 }
- ${ 0 <= threads <= 1024 }

templates:
  imports: from gnuradio import wbp
  make: >-
    wbp.decoder_${output.suffix}(${model}, output=wbp.output_kind.${output},
    snr_source=wbp.snr_source.${snr_source}, ebn0_db=${ebn0_db}, sync_tag=${sync_tag},
    frames_per_sync=${frames_per_sync if sync_tag() else 0}, report_tags=${report_tags},
    min_confidence=${min_confidence}, threads=${threads}, early_stop=${early_stop},
    positive_is_one=${positive_is_one}, input_type=wbp.input_type.${input_type},
    packed=${packed}, low_latency=${low_latency})
  callbacks:
  - set_model(${model})
  - set_ebn0_db(${ebn0_db})
  - set_min_confidence(${min_confidence})
  - set_threads(${threads})

cpp_templates:
  includes: ['#include <gnuradio/wbp/decoder.h>']
  declarations: wbp::decoder_${output.suffix}::sptr ${id};
  make: |-
    <%! from gnuradio.wbp import _cpp %>\
    ${_cpp.make(id, f'decoder_{output.suffix}', model, output=f'wbp::output_kind::{output}',
        source=f'wbp::snr_source::{snr_source}', ebn0_db=ebn0_db, sync_tag=sync_tag,
        frames_per_sync=frames_per_sync if sync_tag() else '0', report_tags=report_tags,
        min_confidence=min_confidence, threads=threads, early_stop=early_stop,
        positive_is_one=positive_is_one, input=f'wbp::input_type::{input_type}', packed=packed,
        low_latency=low_latency)}
  callbacks:
  - set_model(${model})
  - set_ebn0_db(${ebn0_db})
  - set_min_confidence(${min_confidence})
  - set_threads(${threads})
  packages: [gnuradio-wbp]
  link: ['gnuradio::gnuradio-wbp']

documentation: |-
  Decodes each n LLRs, as from WBP AWGN LLR. By default, bits come out one a byte. Every whole frame comes out as soon as it is in, and tags stay with their frame.

  Model: the ID of a WBP Model variable, which also sets the effort.
  Input: soft integers count as LLRs, and in unsigned ones 128 is no information. Hard bits are one a byte, or if packed eight, most significant first.
  Packed Output: bits come out eight a byte, most significant first, with no gap between frames.
  SNR From: the SNR selects a trained model's weights. While no tag or setting has given one, each frame's own LLRs do.
  Sync Tag: a frame starts at each tag with this key, such as that of Correlate Access Code - Tag. Samples before the first tag are dropped, and so is a frame that a tag cuts short.
  Frames per Sync: after so many frames, drop samples until the next tag. 0 keeps decoding.
  Report Ports: one item a frame. ok is 1 if a codeword was found with at least Min Confidence (0 to 1). stage is 0 for no codeword, 1 if the input already was one, 2 for belief propagation and 3 for the search.
  Min Confidence: at 0, every codeword is ok. Raise it to refuse noise and doubtful frames, and see what that costs with gr_wbp sim --min-confidence.
  Report Tags: the same five values as tags on each frame's first item. Slower than the ports.
  Threads: 0 means one for each core.
  Low Latency: keeps the buffers and the batches small, which costs some speed.
  Message Ports: "snr" takes Es/N0 in dB or a pair such as (ebn0_db . 4.0); "model" takes the name or path of another model with the same n and k.
  Output: each frame gives its k message bits, all n bits of its codeword, or n soft values.
  Early Stop: ends belief propagation as soon as it has found a codeword. Turn it off only to compare with results that ran every iteration.
  Positive LLR Means: GNU Radio takes a positive value for bit 1. If your signal is the other way round, choose Bit 0 in one block of the chain, not in two.

file_format: 1
