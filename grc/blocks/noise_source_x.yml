label: q-Gaussian Noise Source
class: noise_source_${type.suffix}

parameters:
- group: type
- group: shape
- group: scale
- group: location
- {group: second_location, label: Location of Q, when: type == 'complex'}
- {group: pairing, when: type == 'complex'}
- group: burst
- group: randomness

outputs:
- {domain: stream, dtype: '${ type }'}

documentation: |
  Heavy-tailed noise: the coupled Gaussian, also called q-Gaussian or Student-t. There is no pool of values and no cut tail. At kappa 0 it has the law and level of the Gaussian Noise Source.

  The command port takes a dict such as {"kappa": 0.5, "scale": 2}. A bad one is logged and changes nothing.
