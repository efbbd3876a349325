# Fields that several blocks share, and that are in no table; fields.py explains the keys.
type:
- {id: type, label: Type, dtype: enum, options: [complex, float], option_labels: [Complex, Float],
   option_attributes: {suffix: [c, f]}, hide: part}

shape:
- {id: shape, label: Shape given as, dtype: enum, options: [kappa, q, nu],
   option_labels: [Kappa, q, Nu (degrees of freedom)], hide: part}
- {id: q, label: q, dtype: real, default: '1'}
- {id: nu, label: Nu, dtype: real, default: '4'}

law:
- {rows_of: Law}
- {row: kappa, when: law == 'coupled'}

# What a law's fields hold when it is first chosen, since the library has no default for them.
starting_values:
  impulse_index: {dtype: real, default: '0.1', hide: none}
  gamma: {dtype: real, default: '0.01', hide: none}
  impulse_prob: {dtype: real, default: '0.01', hide: none}
  impulse_db: {dtype: real, default: '20', hide: none}
  alpha: {dtype: real, default: '1.5', hide: none}
  k_shape: {dtype: real, default: '1', hide: none}
  mixture_weights: {dtype: real_vector, default: '[0.99, 0.01]', hide: none}
  mixture_scales: {dtype: real_vector, default: '[1, 10]', hide: none}

source_level:
- {id: level, label: Level given as, category: Noise, dtype: enum, options: [scale, density],
   option_labels: [Scale, Density], hide: part}
- {row: density_db, dtype: real, default: '-60', when: level == 'density', hide: none}

stream:
- id: stream
  argument: stream
  label: "Stream (blank: by ID)"
  category: Noise
  dtype: raw
  hide: part
  help: Picks independent noise under one seed. Left blank, it follows from the block's ID, so two
    blocks differ. Give 0 for the bytes of "qnoise gen".

gain_port:
- {id: gain_port, label: Gain port, dtype: enum, options: ['False', 'True'],
   option_labels: ['No', 'Yes'], hide: part}

# noise_voltage, freq_offset, epsilon, taps, seed and block_tags are the stock channel's ids.
channel_noise:
- {id: noise, label: Noise, dtype: enum, options: [generated, file],
   option_labels: [Generated, Replayed from a file], hide: part}
- group: law
- {row: noise_file, label: Noise file, dtype: file_open, when: noise == 'file', hide: none}
- {id: level, label: Level given as, dtype: enum, options: [voltage, snr, density],
   option_labels: [Noise voltage (scale), SNR, Density], hide: part}
- {row: scale, id: noise_voltage, label: Noise voltage, when: level == 'voltage', hide: none}
- {row: snr, dtype: real, default: '10', when: level == 'snr', hide: none}
- {row: density_db, dtype: real, default: '-60', when: level == 'density', hide: none}
- {row: signal_power, default: "'measure'", options: ["'measure'", '1'],
   option_labels: [Measure, '1'], when: level == 'snr', hide: none}

channel_path:
- {row: cfo, id: freq_offset}
- {row: epsilon, dtype: real, default: '1'}
- {row: taps, dtype: complex_vector, default: '[1]'}

channel_rest:
- {row: noise_format, label: Noise file's format, category: Noise, when: noise == 'file'}
- {row: noise_column, label: Noise file's column, category: Noise, when: noise == 'file'}
- {row: snr_def, category: Noise, when: level == 'snr'}
- {id: fading, label: Multiplicative noise, category: Fading, dtype: enum, options: ['off', 'on'],
   option_labels: ['Off', 'On'], help: The gain is its mean plus noise of its own shape and scale.}
- {row: mult_scale, category: Fading, dtype: real, default: '0.1', when: fading == 'on', hide: none}
- rest: [stream, noise_voltage, frequency_offset, timing_offset, noise_seed]
  where: {mult_: fading == 'on'}
- group: stream
