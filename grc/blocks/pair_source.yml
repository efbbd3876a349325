label: q-Gaussian Pair Source
class: pair_source

parameters:
- group: shape
- {group: scale, label: Scale 1, help: sigma of the first output.}
- id: scale2
  label: Scale 2
  dtype: real
  default: '1'
  valid: 0 <= scale2 < float('inf')
  hide: none
  help: sigma of the second output.
- {group: location, label: Location 1}
- group: second_location
- {group: pairing, hide: none}
- group: burst
- group: randomness

outputs:
- {domain: stream, dtype: float, multiplicity: 2}

documentation: |
  Two real outputs from one Box-Muller pair. With correlation 0 they are uncorrelated, but unless kappa is 0 they still depend on each other.

  The command port takes a dict such as {"rho": 0.5, "scale2": 2}. A bad one is logged and changes nothing.
