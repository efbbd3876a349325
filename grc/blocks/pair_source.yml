label: q-Gaussian Pair Source
class: pair_source

parameters:
- group: source_noise
- {row: scale, label: First scale, when: level == 'scale', hide: none}
- {row: scale2, when: level == 'scale', hide: none}
- {row: iq, hide: none}
- {row: rho, hide: none}
- {row: seed, hide: none}
- {rest: [stream, amplitude]}
- group: stream

outputs:
- {domain: stream, dtype: float, multiplicity: 2}

documentation: |
  Two real outputs from one Box-Muller pair. With correlation 0 they are uncorrelated, but unless kappa is 0 they still depend on each other.

  The command port takes a dict such as {"rho": 0.5, "scale2": 2}. A bad one is logged and changes nothing.
