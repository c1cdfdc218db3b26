# SPDX-License-Identifier: GPL-3.0-or-later
id: wbp_awgn_llr
label: WBP AWGN LLR
category: '[WBP]'
flags: [python, cpp]

parameters:
- id: type
  label: Input Type
  dtype: enum
  options: [float, complex]
  option_labels: [Float, Complex]
  option_attributes: {suffix: [ff, cf]}
  hide: part
- id: snr_source
  label: SNR From
  dtype: enum
  options: [fixed, tags, blind]
  option_labels: [Setting, Tags, Blind estimate]
- id: unit
  label: SNR Given As
  dtype: enum
  options: [ebn0_db, esn0_db]
  option_labels: [Eb/N0, Es/N0]
  hide: ${ 'all' if snr_source == 'blind' else 'part' }
- id: ebn0_db
  label: Eb/N0 (dB)
  dtype: real
  default: '4'
  hide: ${ 'none' if unit == 'ebn0_db' and snr_source != 'blind' else 'all' }
- id: esn0_db
  label: Es/N0 (dB)
  dtype: real
  default: '2'
  hide: ${ 'none' if unit == 'esn0_db' and snr_source != 'blind' else 'all' }
- {id: rate, label: Code Rate, dtype: real, default: model.rate}
- {id: amplitude, label: Amplitude (0 tracks), dtype: real, default: '1', hide: "${ 'all' if snr_source == 'blind' else 'part' }"}
- {id: window, label: Window (samples), dtype: int, default: '2048', hide: "${ 'part' if snr_source == 'blind' or amplitude == 0 else 'all' }"}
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
- {id: gain_port, label: Channel Gain Port, dtype: bool, default: 'False', hide: part,
   options: &switch ['False', 'True'], option_labels: &no_yes ['No', 'Yes']}
- {id: message_ports, label: Message Port, dtype: bool, default: 'False', hide: part,
   options: *switch, option_labels: *no_yes}

inputs:
- {domain: stream, dtype: '${ type }'}
- {domain: stream, label: gain, dtype: '${ type }', optional: '${ not gain_port }', hide: '${ not gain_port }'}
- {domain: message, id: snr, optional: true, hide: '${ not message_ports }'}

outputs:
- {domain: stream, dtype: float}

asserts:
- ${ 0 < rate <= 1 }
- ${ abs(ebn0_db) <= 200 and abs(esn0_db) <= 200 }
- ${ amplitude >= 0 }
- ${ window >= 256 }
- ${ constellation is None or hasattr(constellation, 'points') }

templates:
  imports: from gnuradio import wbp
  make: >-
    wbp.awgn_llr_${type.suffix}(${rate}, ${unit}=${ebn0_db if unit == 'ebn0_db' else esn0_db},
    snr_source=wbp.snr_source.${snr_source}, amplitude=${amplitude}, window=${window},
    constellation=${constellation}, max_log=${max_log}, positive_is_one=${positive_is_one},
    use_symbol_map=${use_symbol_map})
  callbacks:
  - set_${unit}(${ebn0_db if unit == 'ebn0_db' else esn0_db})
  - set_amplitude(${amplitude})

cpp_templates:
  includes: ['#include <gnuradio/wbp/awgn_llr.h>']
  declarations: wbp::awgn_llr_${type.suffix}::sptr ${id};
  make: |-
    <%! from gnuradio.wbp import _cpp %>\
    ${_cpp.make(id, f'awgn_llr_{type.suffix}', rate, ebn0_db=ebn0_db, amplitude=amplitude,
        source=f'wbp::snr_source::{snr_source}', constellation=_cpp.constellation(constellation),
        max_log=max_log, window=window, positive_is_one=positive_is_one,
        use_symbol_map=use_symbol_map)}
    % if unit == 'esn0_db':
    this->${id}->set_esn0_db(${esn0_db});
    % endif
  callbacks:
  - set_${unit}(${ebn0_db if unit == 'ebn0_db' else esn0_db})
  - set_amplitude(${amplitude})
  packages: [gnuradio-wbp]
  link: ['gnuradio::gnuradio-wbp']

documentation: |-
  Turns one sample a symbol into true log-likelihood ratios (LLRs), positive for bit 1. An "ebn0_db" tag tells the decoder each new SNR.

  SNR From: choose Blind estimate on a real link: it tracks both the SNR and the gain. Tags follows the "snr" tags (Es/N0 in dB) of GNU Radio's estimators, and uses the setting until the first one.
  Code Rate: k / n, which relates Eb/N0 to Es/N0.
  Amplitude: the input is this times the constellation's points, plus noise. 0 tracks it from the input.
  Window: the blind estimate's time constant. A longer one is steadier, a shorter one follows fading.
  Constellation: any constellation object. A symbol's most significant bit comes out first. None means BPSK on the real axis.
  Sent By: Constellation Modulator applies the constellation's Symbol Map, and must have Differential Encoding off. Constellation Encoder and Chunks to Symbols ignore that map.
  Channel Gain Port: shows the input "gain", for samples from an equaliser. It takes the gain of the channel that each sample was divided by, so that faded symbols count for less.
  Message Port: shows the port "snr", which takes Es/N0 in dB, as MPSK SNR Estimator Probe sends it, or a pair such as (ebn0_db . 4.0).
  SNR Given As, Eb/N0, Es/N0: the SNR in dB, either for each message bit (Eb/N0) or for each symbol (Es/N0).
  Demapping: Max-log uses only the nearest constellation point for each bit value, which is faster and slightly less exact.
  Positive Input Means: GNU Radio takes a positive value for bit 1. If your signal is the other way round, choose Bit 0 in one block of the chain, not in two.

file_format: 1
