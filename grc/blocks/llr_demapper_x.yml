label: q-Gaussian LLR Demapper
class: llr_demapper_${type.suffix}

parameters:
- group: type
- {id: constellation, label: Constellation from, dtype: enum, options: [name, points],
   option_labels: [A name, A list of points], hide: part}
- {row: mod, options: [bpsk, qpsk, psk8, qam16, qam64, qam256, apsk16, apsk32, ask4, ook],
   when: constellation == 'name', hide: none}
- {row: points, dtype: complex_vector, default: '[-1, 1]', when: constellation == 'points',
   hide: none}
- {row: method, options: [exact, gaussian, hard], option_labels: [Exact, Gaussian, Hard], hide: none}
- {row: kappa, when: method == 'exact'}
- {row: scale, label: Noise scale, when: method != 'hard', hide: none}
- {rest: [], where: {'': method != 'hard'}}
- {group: gain_port, help: Adds an input for the channel's gain on each symbol.}

inputs:
- {domain: stream, dtype: '${ type }'}
- {domain: stream, dtype: '${ type }', label: gain, hide: "${ gain_port == 'False' }"}

outputs:
- {domain: stream, dtype: float}

documentation: |
  Turns each symbol into the log-likelihood ratios of its bits, most significant first. Positive means 1, as in gr-fec. The exact ratio distrusts an outlier, which a Gaussian one takes for certainty.

  FEC Extended Decoder multiplies by 48 into 8 bits, so scale the ratios by 1/3 and pass them through a Rail.

  The command port takes a dict such as {"kappa": 0.5, "scale": 0.3}, or the messages of a q-Gaussian Estimator. Raise an estimate below 0 to 0 first: there the noise is taken as bounded, and a sample past the bound makes a wrong bit certain.
