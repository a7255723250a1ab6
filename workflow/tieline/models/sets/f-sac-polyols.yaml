# Table 17: a group for hydroxyls on neighbouring carbons, fitted to VLE of ethylene glycol and glycerol that the
# thesis does not print. It makes ethanol + glycerol worse, and has no bond with methanol.
# The values are as printed, and four of the five bond energies lie on a bound. They leave water's donors free in a
# glycol and its acceptors nearly so in ethanol, so a blend of the two binds water far more than either does.
format: 1
name: f-sac-polyols
base: f-sac
citation: The ethanol-distillation thesis
fit: {opt_in: true}
groups:
  - {name: CH2OHs, main: CH2OHs, R: 33.9774, Q0: 31.06, smarts: "[CX4H2;$(C[CX4][OH])][OH]"}
  - {name: CHOHs, main: CH2OHs, R: 34.4727, Q0: 1.27734, smarts: "[CX4H1;$(C[CX4][OH])][OH]"}
main_groups:
  - {name: CH2OHs, Q_plus: 29.3791, Q_minus: 4.04468, sigma_plus: 0.00856845, acceptors: 2, donors: 1, E_self: 7.43697}
pairs:  # i accepts and j donates
  - {i: CH2OH, j: CH2OHs, E_HB: 0.0381163}
  - {i: CH2OHs, j: CH2OH, E_HB: 0.0381153}
  - {i: CH2OHs, j: H2O, E_HB: 0.0381243}
  - {i: H2O, j: CH2OHs, E_HB: 6.84997}
