label: Impulse Limiter
class: limiter_${type.suffix}
bypass: true

parameters:
- group: type
- {row: mode, dtype: enum, options: [clip, blank], option_labels: [Clip, Blank], default: clip, hide: none}
- {id: level, label: Threshold from, dtype: enum, options: [given, automatic],
   option_labels: [A number, Signal peak and noise scale], hide: part}
- {row: threshold, dtype: real, default: '2', when: level == 'given', hide: none}
- {row: peak, dtype: real, default: '1', when: level == 'automatic', hide: none}
- {row: scale, label: Noise scale, dtype: real, default: '1', when: level == 'automatic', hide: none}

inputs:
- {domain: stream, dtype: '${ type }'}

outputs:
- {domain: stream, dtype: '${ type }'}

documentation: |
  Limits impulses before a filter can spread them: put it before the matched filter. A sample that is not finite becomes 0.

  The command port takes a dict such as {"threshold": 2}, or the messages of a q-Gaussian Estimator.
