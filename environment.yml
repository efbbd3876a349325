# All that building, using and testing gr-qnoise needs under conda; see docs/install.md.
name: gr-qnoise
channels:
  - conda-forge
dependencies:
  # Building
  - c-compiler
  - cxx-compiler
  - cmake
  - ninja
  - pkg-config
  - gmp
  - libboost-devel
  - pybind11
  # The product
  - gnuradio-core=3.10.12
  - gnuradio-grc=3.10.12
  - gnuradio-qtgui=3.10.12
  - qwt=6.3.0=*_0  # later builds use Qt 6, with which every plot of gnuradio-qtgui aborts
  - gsl
  - jansson
  - libarchive
  - libcorrect
  - libmatio
  - libsndfile
  - liquid-dsp
  - matplotlib-base
  - nettle
  - numpy>=2
  - openmpi
  - volk
  - zlib
  # The tests
  - h5py
  - jsonschema
  - mpmath
  - pandas
  - pytest
  - scipy
  - sox
