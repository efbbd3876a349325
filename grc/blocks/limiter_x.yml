label: Impulse Limiter
class: limiter_${type.suffix}

parameters:
- group: type
- id: mode
  label: Mode
  dtype: enum
  options: [clip, blank]
  option_labels: [Clip, Blank]
  hide: none
  help: Clip shrinks a large sample to the threshold and keeps its phase. Blank makes it 0.
- id: level
  label: Threshold From
  dtype: enum
  options: [given, automatic]
  option_labels: [A number, Signal peak and noise scale]
  argument: false
  hide: part
- {id: threshold, label: Threshold, dtype: real, default: '2', when: level == 'given',
   valid: 0 < threshold < float('inf'), hide: none}
- id: peak
  label: Signal Peak
  dtype: real
  default: '1'
  when: level == 'automatic'
  valid: 0 < peak < float('inf')
  hide: none
  help: the largest magnitude of the signal without noise.
- {group: scale, label: Noise Scale, when: level == 'automatic'}

inputs:
- {domain: stream, dtype: '${ type }'}

outputs:
- {domain: stream, dtype: '${ type }'}

documentation: |
  Limits impulses before a filter can spread them: put it before the matched filter. A sample that is not finite becomes 0.

  The command port takes a dict such as {"threshold": 2}, or the messages of a q-Gaussian Estimator.
