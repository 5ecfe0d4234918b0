# For conda and Binder. The versions are pinned in requirements.txt.
name: municipop
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
      - -e .[lab]
