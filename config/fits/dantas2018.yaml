# The refit of Dantas (2018): five steps, each with all other parameters frozen.
#   tieline run --configfile config/fits/dantas2018.yaml
# It departs from the thesis in validating by paper, and in keeping the split only where it is stable.
categories:
  dantas2018: {fatty: true, any_of: [acid, aldehyde], none_of: [aromatic, alkane]}
lle:
  feed: thesis
  refit:
    models: [asog]
    categories: [dantas2018]
    free: [m, n]
    first_stage: activities
    first_method: nelder-mead
    first_iterations: 3
    iterations: 60
    tolerance: 0.001
    loss: linear
    regularisation: 0.1  # alpha / delta = 1e-5, with errors in percent
    sizes_from_papers: null
    miscible: []
    keep_mixed: []
    keep_mixed_among: []
    stages:
      - {pairs: [[COOH, CH2], [COOH, OH], [COOH, COO]], data: {all_of: [acid]}}
      - &water {pairs: [[H2O, CH2], [H2O, COO], [H2O, COOH]], data: {all_of: [acid, water]}}
      - &aldehydes {pairs: [[CHO, CH2], [CHO, COO]], data: {all_of: [aldehyde]}}
      - {pairs: [[CH2, C=C], [OH, COO]]}
      - *water
      - *aldehydes
