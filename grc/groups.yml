# Parameters that several blocks share; expand.py explains the keys.
type:
- id: type
  label: Type
  dtype: enum
  options: [complex, float]
  option_labels: [Complex, Float]
  option_attributes: {suffix: [c, f]}
  argument: false
  hide: part

shape:
- id: PREFIXshape
  label: Shape Given As
  dtype: enum
  options: [kappa, q, nu]
  option_labels: [Kappa, q, Nu (degrees of freedom)]
  argument: false
  hide: part
- id: PREFIXkappa
  label: Kappa
  dtype: real
  default: '0'
  when: PREFIXshape == 'kappa'
  valid: -1 <= PREFIXkappa <= 1e6
  hide: none
  help: -1 is uniform, 0 is Gaussian and 1 is Cauchy. From 0.5 the variance is infinite.
- id: PREFIXq
  label: q
  dtype: real
  default: '1'
  when: PREFIXshape == 'q'
  valid: PREFIXq <= 2.999998
  hide: none
  help: the same shape as (1 + 3 kappa) / (1 + kappa); 1 is Gaussian.
- id: PREFIXnu
  label: Nu
  dtype: real
  default: '4'
  when: PREFIXshape == 'nu'
  valid: PREFIXnu >= 1e-6 or PREFIXnu <= -1
  hide: none
  help: the same shape as Student's degrees of freedom, 1 / kappa.

scale:
- id: scale
  label: Scale
  dtype: real
  default: '1'
  valid: 0 <= scale < float('inf')
  hide: none
  help: sigma of real noise. For complex noise it is the amplitude, sigma times sqrt(2).

location:
- id: loc
  label: Location
  dtype: real
  default: '0'
  valid: abs(loc) < float('inf')

second_location:
- id: loc2
  label: Location 2
  dtype: real
  default: '0'
  valid: abs(loc2) < float('inf')

pairing:
- id: iq
  label: Pairing
  dtype: enum
  options: [dependent, independent]
  option_labels: [Dependent, Independent]
  help: dependent parts share one radius, so they spike together; independent ones do not.
- id: rho
  label: Correlation
  dtype: real
  default: '0'
  valid: -1 <= rho <= 1
  help: of the two parts, from -1 to 1.

burst:
- id: burst
  label: Burst Length
  dtype: int
  default: '1'
  valid: "1 <= burst <= 1e12 and (burst == 1 or dict(kappa=kappa, q=q - 1, nu=nu)[shape] >= 0)\
    \  # bursts need kappa >= 0"
  help: samples that share one fluctuating scale. Above 1 it needs kappa >= 0.

randomness:
- id: seed
  label: Seed
  dtype: int
  default: '0'
  valid: -2**63 <= seed < 2**64
  help: any 64-bit integer. Every run with it repeats, also with 0.
- id: stream
  label: "Stream (blank: by ID)"
  dtype: raw
  default: ''
  valid: stream is None or 0 <= stream < 2**32 and stream == int(stream)
  hide: part
  help: picks independent noise under one seed. Left blank, it follows from the block's ID, so two
    blocks differ. Give 0 for the bytes of "qnoise gen".

gain_port:
- id: gain_port
  label: Gain Port
  dtype: enum
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  argument: false
  hide: part
