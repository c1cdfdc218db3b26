# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_wbp_fec_encoder
label: WBP Encoder Definition
category: '[WBP]/FEC API'
flags: [show_id, python]

parameters:
- {id: ndim, label: Parallelism, dtype: enum, default: '0', options: ['0', '1', '2']}
- {id: dim1, label: Dimension 1, dtype: int, default: '1', hide: "${ 'none' if int(ndim) >= 1 else 'all' }"}
- {id: dim2, label: Dimension 2, dtype: int, default: '1', hide: "${ 'none' if int(ndim) >= 2 else 'all' }"}
- {id: model, label: Model, dtype: raw, default: model}
- {id: words, label: Words per Frame, dtype: int, default: '1'}

value: ${ wbp.fec_encoder(model, words) }

asserts:
- ${ isinstance(model, wbp.model) }
- ${ dim1 >= 1 and dim2 >= 1 and words >= 1 }

templates:
  imports: from gnuradio import wbp
  var_make: |-
    <% one = f'wbp.fec_encoder({model}, {words})' %>\
    % if ndim == '0':
    self.${id} = ${id} = ${one}
    % elif ndim == '1':
    self.${id} = ${id} = [${one} for _ in range(${dim1})]
    % else:
    self.${id} = ${id} = [[${one} for _ in range(${dim2})] for _ in range(${dim1})]
    % endif

documentation: |-
  An encoder for the FEC Extended, Tagged and Async Encoder blocks and the BER Curve Gen.

  Parallelism: 0 makes one object, for one block. 1 makes a list: one for each thread of an extended block, or for each point of the BER Curve Gen. 2 makes a list of threads for each point.
  Words per Frame: how many to take from a stream at a time. Packets may hold any number.
  Dimension 1, Dimension 2: the lengths of the outer and the inner list.
  Model: the ID of a WBP Model variable.

file_format: 1
