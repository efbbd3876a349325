label: q-Gaussian Estimator
class: estimator_${type.suffix}

parameters:
- group: type
- {row: length, label: Window length, dtype: int, default: '16384', hide: none}
- {row: skip, dtype: int, default: '0'}

inputs:
- {domain: stream, dtype: '${ type }'}

outputs:
- {domain: message, id: estimate, optional: true}

documentation: |
  Fits the coupled Gaussian to each window of noise by maximum likelihood, and publishes the dict {"kappa": ..., "scale": ...}. Connect it to the command port of a limiter, a demapper, a source or a channel. To display the values, use a Function Probe on kappa or scale.

  Gaussian noise gives a kappa a little below 0 half the time, and a demapper takes such noise as bounded. Raise it to 0 on the way, with the Python Block in the manual's page on blocks.

  The input should be noise alone: a quiet band, or the error of a decided symbol.
