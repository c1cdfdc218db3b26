title: gr-wbp
version: 1.3.0
brief: Soft decoders for short block codes, by learned belief propagation and a search
tags:
  - sdr
  - fec
  - bch
  - ldpc
  - reed-muller
  - belief propagation
  - ft8
author:
  - The gr-wbp contributors
copyright_owner:
  - The gr-wbp contributors
license: GPL-3.0-or-later
gr_supported_version:
  - "3.10"
description: |-
  Encoders and soft decoders for BCH, Reed-Muller, short LDPC and any other binary linear
  code, as stream, PDU and FEC API blocks. Belief propagation with trained weights settles
  most frames, and guides a search for the likeliest codeword on the rest. Trained models,
  a trainer, an error-rate simulator and an FT8 and FT4 receiver come with it.
