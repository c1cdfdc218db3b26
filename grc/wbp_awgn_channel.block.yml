# SPDX-License-Identifier: GPL-3.0-or-later
id: wbp_awgn_channel
label: WBP AWGN Channel
category: '[WBP]'
flags: [python, cpp]

parameters:
- id: type
  label: Type
  dtype: enum
  options: [float, complex]
  option_labels: [Float, Complex]
  option_attributes: {suffix: [ff, cc]}
  hide: part
- id: channel
  label: Channel
  dtype: enum
  options: [awgn, rayleigh, hard]
  option_labels: [White noise, Rayleigh fading, Hard decisions]
  hide: ${ 'part' if channel == 'awgn' else 'none' }
- id: unit
  label: SNR Given As
  dtype: enum
  options: [ebn0_db, esn0_db]
  option_labels: [Eb/N0, Es/N0]
  hide: part
- {id: ebn0_db, label: Eb/N0 (dB), dtype: real, default: '4', hide: "${ 'none' if unit == 'ebn0_db' else 'all' }"}
- {id: esn0_db, label: Es/N0 (dB), dtype: real, default: '2', hide: "${ 'none' if unit == 'esn0_db' else 'all' }"}
- {id: rate, label: Code Rate, dtype: real, default: model.rate}
- {id: seed, label: Seed, dtype: int, default: '0'}
- {id: amplitude, label: Amplitude, dtype: real, default: '1', hide: part}
- {id: constellation, label: Constellation, dtype: raw, default: None, hide: "${ 'part' if constellation is None else 'none' }"}
- {id: message_ports, label: Message Port, dtype: bool, default: 'False', hide: part,
   options: ['False', 'True'], option_labels: ['No', 'Yes']}

inputs:
- {domain: stream, dtype: '${ type }'}
- {domain: message, id: snr, optional: true, hide: '${ not message_ports }'}

outputs:
- {domain: stream, dtype: '${ type }'}
- {domain: stream, label: gain, dtype: '${ type }', optional: true, hide: "${ channel != 'rayleigh' }"}

asserts:
- ${ 0 < rate <= 1 }
- ${ abs(ebn0_db) <= 200 and abs(esn0_db) <= 200 }
- ${ seed >= 0 }
- ${ amplitude > 0 }
- ${ constellation is None or hasattr(constellation, 'points') }

templates:
  imports: from gnuradio import wbp
  make: >-
    wbp.awgn_channel_${type.suffix}(${rate}, ${unit}=${ebn0_db if unit == 'ebn0_db' else esn0_db},
    seed=${seed}, amplitude=${amplitude}, constellation=${constellation},
    channel=wbp.channel_kind.${channel})
  callbacks:
  - set_${unit}(${ebn0_db if unit == 'ebn0_db' else esn0_db})

cpp_templates:
  includes: ['#include <gnuradio/wbp/awgn_channel.h>']
  declarations: wbp::awgn_channel_${type.suffix}::sptr ${id};
  make: |-
    <%! from gnuradio.wbp import _cpp %>\
    ${_cpp.make(id, f'awgn_channel_{type.suffix}', rate, ebn0_db=ebn0_db, amplitude=amplitude,
        seed=seed, constellation=_cpp.constellation(constellation),
        channel=f'wbp::channel_kind::{channel}')}
    % if unit == 'esn0_db':
    this->${id}->set_esn0_db(${esn0_db});
    % endif
  callbacks:
  - set_${unit}(${ebn0_db if unit == 'ebn0_db' else esn0_db})
  packages: [gnuradio-wbp]
  link: ['gnuradio::gnuradio-wbp']

documentation: |-
  Adds white Gaussian noise to one sample a symbol. The noise is right out to 9 sigma, so low error rates can be trusted. An "esn0_db" tag marks the first sample at each SNR.

  Channel: Rayleigh fading gives each symbol a random gain before the noise, and then divides by it as an equaliser would. Connect the output "gain" to the LLR block's. Hard decisions replaces each noisy symbol by the nearest point.
  Code Rate: k / n, which relates Eb/N0 to Es/N0.
  Seed: equal seeds give equal noise.
  Amplitude, Constellation: the input is Amplitude times the constellation's points. None means BPSK at -1 and +1.
  Message Port: shows the port "snr", which takes Es/N0 in dB, or a pair such as (ebn0_db . 4.0).
  SNR Given As, Eb/N0, Es/N0: the SNR in dB, either for each message bit (Eb/N0) or for each symbol (Es/N0).

file_format: 1
