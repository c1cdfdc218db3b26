# SPDX-License-Identifier: GPL-3.0-or-later
id: wbp_pdu_llr
label: WBP PDU LLR
category: '[WBP]/Packets'
flags: [python, cpp]

parameters:
- {id: snr_source, label: SNR From, dtype: enum, options: [fixed, tags, blind], option_labels: [Setting, Metadata, Blind estimate]}
- {id: ebn0_db, label: Eb/N0 (dB), dtype: real, default: '4', hide: "${ 'all' if snr_source == 'blind' else 'none' }"}
- {id: rate, label: Code Rate, dtype: real, default: model.rate}
- {id: amplitude, label: Amplitude (0 measures), dtype: real, default: '1', hide: "${ 'all' if snr_source == 'blind' else 'part' }"}
- {id: window, label: Window (samples), dtype: int, default: '256', hide: "${ 'part' if snr_source == 'blind' else 'all' }"}
- {id: constellation, label: Constellation, dtype: raw, default: None, hide: "${ 'part' if constellation is None else 'none' }"}
- id: max_log
  label: Demapping
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: [Exact, Max-log]
  hide: ${ 'all' if constellation is None else 'part' }
- id: use_symbol_map
  label: Sent By
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: [Constellation Modulator, Constellation Encoder]
  hide: ${ 'all' if constellation is None else 'none' }
- id: positive_is_one
  label: Positive Input Means
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: [Bit 1, Bit 0]
  hide: ${ 'part' if positive_is_one else 'none' }
- {id: message_ports, label: Message Ports, dtype: bool, default: 'False', hide: part,
   options: ['False', 'True'], option_labels: ['No', 'Yes']}

inputs:
- {domain: message, id: in}
- {domain: message, id: snr, optional: true, hide: '${ not message_ports }'}

outputs:
- {domain: message, id: out, optional: true}
- {domain: message, id: error, optional: true, hide: '${ not message_ports }'}

asserts:
- ${ 0 < rate <= 1 }
- ${ abs(ebn0_db) <= 200 }
- ${ amplitude >= 0 }
- ${ window >= 1 }
- ${ constellation is None or hasattr(constellation, 'points') }

templates:
  imports: from gnuradio import wbp
  make: >-
    wbp.pdu_llr(${rate}, ebn0_db=${ebn0_db}, snr_source=wbp.snr_source.${snr_source},
    amplitude=${amplitude}, constellation=${constellation}, max_log=${max_log},
    window=${window}, positive_is_one=${positive_is_one},
    use_symbol_map=${use_symbol_map})
  callbacks:
  - set_rate(${rate})
  - set_ebn0_db(${ebn0_db})
  - set_amplitude(${amplitude})

cpp_templates:
  includes: ['#include <gnuradio/wbp/pdu_llr.h>']
  declarations: wbp::pdu_llr::sptr ${id};
  make: |-
    <%! from gnuradio.wbp import _cpp %>\
    ${_cpp.make(id, 'pdu_llr', rate, ebn0_db=ebn0_db, amplitude=amplitude,
        source=f'wbp::snr_source::{snr_source}', constellation=_cpp.constellation(constellation),
        max_log=max_log, window=window, positive_is_one=positive_is_one,
        use_symbol_map=use_symbol_map)}
  callbacks:
  - set_rate(${rate})
  - set_ebn0_db(${ebn0_db})
  - set_amplitude(${amplitude})
  packages: [gnuradio-wbp]
  link: ['gnuradio::gnuradio-wbp']

documentation: |-
  Turns PDUs of float or complex samples, one a symbol, into PDUs of true LLRs. The metadata gains the ebn0_db and amplitude that it used. After an equaliser, put the channel gain of each sample in the metadata, as the vector channel_gain.

  SNR From: choose Blind estimate on a real link: it measures each packet's gain and SNR. Metadata follows ebn0_db, esn0_db or snr (Es/N0 in dB), and uses the setting until the first of them.
  Window: the blind SNR forgets earlier packets over this many samples. Use 1 when packets come from different stations.
  Constellation: any constellation object. None means BPSK on the real axis.
  Sent By: Constellation Modulator applies the constellation's Symbol Map, and must have Differential Encoding off. Constellation Encoder and Chunks to Symbols ignore that map.
  Message Ports: "snr" takes Es/N0 in dB. "error" gives each bad packet, with the cause in its metadata.
  Code Rate: k / n, which relates Eb/N0 to Es/N0.
  Amplitude: the input is this times the constellation's points, plus noise. 0 measures it in each packet.
  Demapping: Max-log uses only the nearest constellation point for each bit value, which is faster and slightly less exact.
  Positive Input Means: GNU Radio takes a positive value for bit 1. If your signal is the other way round, choose Bit 0 in one block of the chain, not in two.

file_format: 1
