# For conda users: conda env create -f environment.yml
name: pamshell
channels:
  - conda-forge
dependencies:
  - python=3.12
  - pip
  - pip:
      - -r requirements.lock
      - -e .
