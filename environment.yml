# conda env create --file environment.yml
# It names no versions of its own: pip installs the same pins as `make` does.
name: lineqa
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - pip:
      - --requirement requirements.txt
      - --editable .
