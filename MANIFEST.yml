title: gr-wbp
version: 1.1.0
brief: Soft decoders for short block codes, by learned belief propagation and OSD
tags:
  - sdr
  - fec
  - bch
  - ldpc
  - reed-muller
  - belief propagation
author:
  - The gr-wbp contributors
copyright_owner:
  - The gr-wbp contributors
license: GPL-3.0-or-later
gr_supported_version:
  - "3.10"
description: |-
  Encoders and soft decoders for BCH, Reed-Muller, short LDPC and any other binary linear
  code, as stream, PDU and FEC API blocks. Weighted belief propagation, with weights that
  follow the SNR, settles most frames, and ordered statistics decoding takes the rest.
  Trained models, a trainer and an error-rate simulator come with it.
