label: q-Gaussian Channel Model
class: channel_model${ '_f' if type == 'float' else '' }

# noise_voltage, freq_offset, epsilon, taps, seed and block_tags are the stock block's ids.
parameters:
- group: type
- id: noise
  label: Noise
  dtype: enum
  options: [generated, file]
  option_labels: [Generated, Replayed from a file]
  argument: false
  hide: part
- {group: shape, when: noise == 'generated'}
- id: noise_file
  label: Noise File
  dtype: file_open
  when: noise == 'file'
  valid: len(noise_file) > 0
  fixed: true
  hide: none
  help: a recording (raw, WAV, SigMF, .npy or text), brought to the level by its fitted scale.
- {id: noise_format, label: "Format (blank: by name)", dtype: string, when: noise == 'file',
   fixed: true, hide: part}
- {id: noise_column, label: Column (if several), dtype: string, when: noise == 'file',
   fixed: true, hide: part}
- id: level
  label: Level Given As
  dtype: enum
  options: [voltage, snr]
  option_labels: [Noise voltage (scale), SNR]
  argument: false
  hide: part
- id: noise_voltage
  label: Noise Voltage
  dtype: real
  default: '0'
  when: level == 'voltage'
  valid: 0 <= noise_voltage < float('inf')
  argument: scale
  hide: none
  help: the noise's scale. For complex signals it is sigma times sqrt(2), as in the stock block.
- id: snr
  label: SNR (dB)
  dtype: real
  default: '10'
  when: level == 'snr'
  valid: -1000 <= snr <= 1000 or snr == float('inf')
  hide: none
  help: for each sample, against Signal Power.
- id: snr_def
  label: SNR Definition
  dtype: enum
  options: [scale, power, geometric]
  option_labels: [Scale, Power (kappa < 0.5), Geometric]
  when: level == 'snr'
  valid: "(snr_def != 'power' or noise == 'file' or dict(kappa=kappa < 0.5, q=q < 5 / 3,\
    \ nu=nu > 2 or nu < 0)[shape])  # the power is infinite from kappa = 0.5"
  help: the measure of noise power. All three agree at kappa 0.
- id: signal_power
  label: Signal Power
  dtype: real
  default: '1'
  when: level == 'snr'
  valid: 0 < signal_power < float('inf')
  hide: none
  help: the input's mean power. The block takes it on trust and does not measure it.
- {group: pairing, when: type == 'complex' and noise == 'generated'}
- {group: burst, when: noise == 'generated'}
- id: clip
  label: Clip At (0 is off)
  dtype: real
  default: '0'
  valid: 0 <= clip < float('inf')
  help: the largest output magnitude. Filters and loops downstream can overflow without it.
- group: randomness

- id: freq_offset
  label: Frequency Offset
  category: Propagation
  dtype: real
  default: '0'
  when: type == 'complex'
  valid: abs(freq_offset) < float('inf')
  argument: cfo
  help: in cycles a sample.
- {id: phase, label: Phase (rad), category: Propagation, dtype: real, default: '0',
   when: type == 'complex', valid: abs(phase) < float('inf')}
- id: epsilon
  label: Epsilon
  category: Propagation
  dtype: real
  default: '1'
  valid: 0.01 <= epsilon <= 100
  help: input samples for each output sample; 1 is no timing offset.
- id: taps
  label: Taps
  category: Propagation
  dtype: complex_vector
  default: '[1]'
  valid: "len(taps) <= 65536 and (type == 'complex' or not any(tap.imag for tap in taps))\
    \  # a real signal needs real taps"
  help: the multipath filter, not normalised.
- id: shadow_db
  label: Shadowing (dB)
  category: Propagation
  dtype: real
  default: '0'
  valid: 0 <= shadow_db <= 100
  help: the deviation of a slow log-normal gain.
- id: shadow_length
  label: Shadowing Length
  category: Propagation
  dtype: int
  default: '1000'
  valid: 1 <= shadow_length <= 1e12
  help: samples between its independent values.

- id: fading
  label: Multiplicative Noise
  category: Fading
  dtype: enum
  options: ['off', 'on']
  option_labels: ['Off', 'On']
  argument: false
  help: the gain is Gain Mean plus a coupled Gaussian of its own shape and scale. Mean 0, kappa 0
    and scale 1 is Rayleigh fading of unit power.
- {group: shape, prefix: mult_, category: Fading, when: fading == 'on', hide: part}
- {id: mult_scale, label: Gain Scale, category: Fading, dtype: real, default: '0.1',
   when: fading == 'on', valid: 0 <= mult_scale < float('inf'), hide: none}
- {id: mult_mean, label: Gain Mean, category: Fading, dtype: real, default: '1',
   when: fading == 'on', valid: abs(mult_mean) < float('inf')}
- {id: mult_hold, label: Gain Hold (samples), category: Fading, dtype: int, default: '1',
   when: fading == 'on', valid: 1 <= mult_hold <= 1e12}
- {id: mult_real, label: Real Gain, category: Fading, dtype: bool, default: 'False',
   options: ['False', 'True'], option_labels: ['No', 'Yes'],
   when: fading == 'on' and type == 'complex'}
- {group: gain_port, category: Fading, help: adds an output with the gain of each sample.}

- {id: block_tags, label: Block Tag Propagation, category: Tags, dtype: bool, default: 'False',
   options: ['False', 'True'], option_labels: ['No', 'Yes'], fixed: true}
- id: tag_key
  label: Command Tag Key
  category: Tags
  dtype: string
  default: qnoise
  fixed: true
  hide: part
  help: a tag with this key and a dict as its value changes parameters at exactly its sample.

inputs:
- {domain: stream, dtype: '${ type }'}

outputs:
- {domain: stream, dtype: '${ type }'}
- {domain: stream, dtype: '${ type }', label: gain, optional: true,
   hide: "${ gain_port == 'False' }"}

documentation: |
  Timing offset, multipath, shadowing, carrier offset, multiplicative noise, heavy-tailed additive noise and clipping, in that order. Unlike the stock Channel Model it adds no delay, loses no samples and keeps tags on their samples.

  The command port takes a dict such as {"kappa": 0.5, "snr": 12}. A bad one is logged and changes nothing.
