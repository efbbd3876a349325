label: q-Gaussian LLR Demapper
class: llr_demapper_${type.suffix}

parameters:
- group: type
- id: constellation
  label: Constellation From
  dtype: enum
  options: [name, points]
  option_labels: [A name, A list of points]
  argument: false
  hide: part
- id: mod
  label: Modulation
  dtype: string
  default: bpsk
  options: [bpsk, qpsk, psk8, qam16, qam64, qam256, apsk16, apsk32, ask4, ook]
  when: constellation == 'name'
  valid: "getattr(qnoise, 'llr_demapper_' + type.suffix)(mod)\
    \  # a liquid-dsp name; real samples need real points"
  fixed: true
  hide: none
  help: any of liquid-dsp's names, with its bit order; its bpsk sends 0 as +1.
- id: points
  label: Points
  dtype: complex_vector
  default: '[-1, 1]'
  when: constellation == 'points'
  valid: "getattr(qnoise, 'llr_demapper_' + type.suffix)(points=points)\
    \  # 2, 4, ... 256 points; real samples need real ones"
  fixed: true
  hide: none
  help: the table of Chunks to Symbols, in which point s carries the bits of s.
- id: method
  label: Method
  dtype: enum
  options: [exact, gaussian, hard]
  option_labels: [Exact, Gaussian, Hard]
  hide: none
  help: Exact suits the given shape, Gaussian gives ordinary soft values, and Hard gives +1 or -1.
- {group: shape, when: method == 'exact'}
- {group: scale, label: Noise Scale, when: method != 'hard', valid: 1e-30 <= scale <= 1e30}
- {group: pairing, when: type == 'complex' and method != 'hard', valid: -1 < rho < 1}
- group: gain_port
  help: adds an input for the channel's gain on each symbol.

inputs:
- {domain: stream, dtype: '${ type }'}
- {domain: stream, dtype: '${ type }', label: gain, hide: "${ gain_port == 'False' }"}

outputs:
- {domain: stream, dtype: float}

documentation: |
  Turns each symbol into the log-likelihood ratios of its bits, most significant first. Positive means 1, as in gr-fec. The exact ratio distrusts an outlier, which a Gaussian one takes for certainty.

  FEC Extended Decoder multiplies by 48 into 8 bits, so scale the ratios by 1/3 and pass them through a Rail.

  The command port takes a dict such as {"kappa": 0.5, "scale": 0.3}, or the messages of a q-Gaussian Estimator. Raise an estimate below 0 to 0 first: there the noise is taken as bounded, and a sample past the bound makes a wrong bit certain.
