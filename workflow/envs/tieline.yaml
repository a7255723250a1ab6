# For --software-deployment-method conda in a checkout. Without that option, jobs use the Python that runs Snakemake.
channels:
  - conda-forge
dependencies:
  - python >=3.11
  - pip
  - pip:
      - -r ../../requirements/run.lock
      - -e ../..  # a copy would go stale when the checkout is updated
