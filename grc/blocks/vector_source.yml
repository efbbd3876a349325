label: q-Gaussian Vector Source
class: vector_source

parameters:
- id: dim
  label: Dimension
  dtype: int
  default: '3'
  valid: "1 <= dim <= 4096 and (dim <= 2 or qnoise.vector_source(dim, **{shape: dict(kappa=kappa,\
    \ q=q, nu=nu)[shape]}))  # above 2 dimensions, kappa >= -1/dim"
  fixed: true
  hide: none
  help: values in a vector, up to 4096. Above 2, kappa must be at least -1 / dimension.
- group: shape
- {group: scale, help: multiplies each vector's noise.}
- id: scale_matrix
  label: Scale Matrix
  dtype: raw
  default: None
  valid: "qnoise.vector_source(dim, scale_matrix=scale_matrix)\
    \  # dim by dim, symmetric and positive definite"
  hide: part
  help: symmetric and positive definite, such as [[2, 1], [1, 2]]. None is the identity.
- id: loc
  label: Location
  dtype: real_vector
  default: '[0]'
  valid: len(loc) in (1, dim)
  help: a value for each dimension, or one for all.
- group: burst
- group: randomness

outputs:
- {domain: stream, dtype: float, vlen: '${ dim }'}

documentation: |
  Vectors from the coupled Gaussian in any number of dimensions, such as the noise of an antenna array. All the values of a vector spike together.

  The command port takes a dict such as {"kappa": 0.5}. A bad one is logged and changes nothing.
