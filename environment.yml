# conda env create --file environment.yml
# Beyond Python it names no versions: pip installs the same pins as `make` does.
name: lineqa
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.14  # every pin has a wheel for these
  - pip
  - pip:
      - --requirement requirements.txt
      - --editable .
