# The blocks as release 0.1 has them. Later releases may only add to this.
# A GRC parameter has its default, or its choices with the default first.
grc:
  qnoise_channel_model:
    parameters:
      type: [complex, float]
      noise: [generated, file]
      shape: [kappa, q, nu]
      kappa: '0'
      q: '1'
      nu: '4'
      noise_file: ''
      noise_format: ''
      noise_column: ''
      level: [voltage, snr]
      noise_voltage: '0'
      snr: '10'
      snr_def: [scale, power, geometric]
      signal_power: '1'
      iq: [dependent, independent]
      rho: '0'
      burst: '1'
      clip: '0'
      seed: '0'
      stream: ''
      freq_offset: '0'
      phase: '0'
      epsilon: '1'
      taps: '[1]'
      shadow_db: '0'
      shadow_length: '1000'
      fading: ['off', 'on']
      mult_shape: [kappa, q, nu]
      mult_kappa: '0'
      mult_q: '1'
      mult_nu: '4'
      mult_scale: '0.1'
      mult_mean: '1'
      mult_hold: '1'
      mult_real: 'False'
      gain_port: ['False', 'True']
      block_tags: 'False'
      tag_key: qnoise
    inputs: ['0', command]
    outputs: ['0', '1']
  qnoise_estimator_x:
    parameters:
      type: [complex, float]
      length: '16384'
      skip: '0'
    inputs: ['0', command]
    outputs: [estimate]
  qnoise_limiter_x:
    parameters:
      type: [complex, float]
      mode: [clip, blank]
      level: [given, automatic]
      threshold: '2'
      peak: '1'
      scale: '1'
    inputs: ['0', command]
    outputs: ['0']
  qnoise_llr_demapper_x:
    parameters:
      type: [complex, float]
      constellation: [name, points]
      mod: bpsk
      points: '[-1, 1]'
      method: [exact, gaussian, hard]
      shape: [kappa, q, nu]
      kappa: '0'
      q: '1'
      nu: '4'
      scale: '1'
      iq: [dependent, independent]
      rho: '0'
      gain_port: ['False', 'True']
    inputs: ['0', '1', command]
    outputs: ['0']
  qnoise_noise_source_x:
    parameters:
      type: [complex, float]
      shape: [kappa, q, nu]
      kappa: '0'
      q: '1'
      nu: '4'
      scale: '1'
      loc: '0'
      loc2: '0'
      iq: [dependent, independent]
      rho: '0'
      burst: '1'
      seed: '0'
      stream: ''
    inputs: [command]
    outputs: ['0']
  qnoise_pair_source:
    parameters:
      shape: [kappa, q, nu]
      kappa: '0'
      q: '1'
      nu: '4'
      scale: '1'
      scale2: '1'
      loc: '0'
      loc2: '0'
      iq: [dependent, independent]
      rho: '0'
      burst: '1'
      seed: '0'
      stream: ''
    inputs: [command]
    outputs: ['0', '1']
  qnoise_vector_source:
    parameters:
      dim: '3'
      shape: [kappa, q, nu]
      kappa: '0'
      q: '1'
      nu: '4'
      scale: '1'
      scale_matrix: None
      loc: '[0]'
      burst: '1'
      seed: '0'
      stream: ''
    inputs: [command]
    outputs: ['0']
python:
  noise_source_f:
    positional: [kappa, scale, loc, seed]
    keywords: [q, nu, burst, stream]
    setters: [kappa, scale, loc, seed, q, nu, burst, stream]
    readings: [saturated]
  noise_source_c:
    positional: [kappa, scale, iq, rho, seed]
    keywords: [q, nu, burst, stream, loc, loc2]
    setters: [kappa, scale, iq, rho, seed, q, nu, burst, stream, loc, loc2]
    readings: [saturated]
  pair_source:
    positional: [kappa, scale, scale2, loc, loc2, rho, seed]
    keywords: [q, nu, burst, stream, iq]
    setters: [kappa, scale, scale2, loc, loc2, rho, seed, q, nu, burst, stream, iq]
    readings: [saturated]
  vector_source:
    positional: [dim, kappa, scale_matrix, loc, seed]
    keywords: [q, nu, burst, stream, scale]
    setters: [kappa, scale_matrix, loc, seed, q, nu, burst, stream, scale]
    readings: [saturated]
  channel_model:
    positional: [noise_voltage, frequency_offset, epsilon, taps, noise_seed, block_tags, kappa]
    keywords: [q, nu, snr, snr_def, signal_power, burst, shadow_db, shadow_length, mult_kappa,
      mult_q, mult_nu, mult_scale, mult_mean, mult_hold, clip, stream, noise_file, noise_format,
      noise_column, tag_key, scale, cfo, phase, mult_real, iq, rho, seed]
    setters: [noise_voltage, frequency_offset, epsilon, taps, noise_seed, kappa, q, nu, snr,
      snr_def, signal_power, burst, shadow_db, shadow_length, mult_kappa, mult_q, mult_nu, mult_scale,
      mult_mean, mult_hold, clip, stream, scale, cfo, phase, mult_real, iq, rho, seed, timing_offset]
    readings: [saturated, clipped, wraps, timing_offset]
  channel_model_f:
    positional: [kappa, scale, seed]
    keywords: [q, nu, snr, snr_def, signal_power, burst, shadow_db, shadow_length, mult_kappa,
      mult_q, mult_nu, mult_scale, mult_mean, mult_hold, clip, stream, noise_file, noise_format,
      noise_column, tag_key, epsilon, taps, block_tags]
    setters: [kappa, scale, seed, q, nu, snr, snr_def, signal_power, burst, shadow_db, shadow_length,
      mult_kappa, mult_q, mult_nu, mult_scale, mult_mean, mult_hold, clip, stream, epsilon,
      taps]
    readings: [saturated, clipped, wraps]
  estimator_c:
    positional: [length, skip]
    keywords: []
    setters: [length, skip]
    readings: [kappa, scale, fits]
  estimator_f:
    positional: [length, skip]
    keywords: []
    setters: [length, skip]
    readings: [kappa, scale, fits]
  limiter_c:
    positional: [mode, threshold]
    keywords: [peak, scale, kappa]
    setters: [mode, threshold, peak, scale, kappa]
    readings: [limited]
  limiter_f:
    positional: [mode, threshold]
    keywords: [peak, scale, kappa]
    setters: [mode, threshold, peak, scale, kappa]
    readings: [limited]
  llr_demapper_c:
    positional: [mod, kappa, scale]
    keywords: [q, nu, method, points, iq, rho]
    setters: [kappa, scale, q, nu, method, iq, rho]
    readings: [bits_per_symbol]
  llr_demapper_f:
    positional: [mod, kappa, scale]
    keywords: [q, nu, method, points]
    setters: [kappa, scale, q, nu, method]
    readings: [bits_per_symbol]
