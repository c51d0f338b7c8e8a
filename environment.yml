# The packages are listed once, in pyproject.toml, so this file cannot drift from it.
name: qaplab
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.14
  - pip
  - pip:
      - --editable .[test]
