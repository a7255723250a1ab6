# Tables 22 and 26 (the bond energies of HMF in the order of Table 43), fitted to dilute furans in water and ethanol.
# The values of HMF hold only with the thesis's own vapour pressure, which is 27 to 50 times too low.
format: 1
name: f-sac-furans
base: f-sac
citation: The ethanol-distillation thesis
fit:
  opt_in: true
  papers: [ethanol-thesis-furans]
  temperature_range_k: [350.35, 372.05]
  vapour_pressures:
    HMF: {form: extended-antoine, A: 31.037973, B: -11393.235, T_min: 350, T_max: 390, source: "the thesis, Table 5"}
groups:
  - {name: furfural, main: furfural, R: 194.341, Q0: 110.566, smarts: "O=[CH]c1[cH][cH][cH]o1"}
  - {name: HMF, main: HMF, R: 59.0718, Q0: 42.0726, smarts: "O=[CH]c1[cH][cH]c([CH2][OH])o1"}
main_groups:
  - {name: furfural, Q_plus: 14.3882, Q_minus: 160.202, sigma_plus: 0.00001, acceptors: 4, donors: 0}
  - {name: HMF, Q_plus: 56.1784, Q_minus: 105.127, sigma_plus: 0.00001, acceptors: 6, donors: 1, E_self: 6.60702}
pairs:  # i accepts and j donates
  - {i: furfural, j: CH2OH, E_HB: 6.91779}
  - {i: furfural, j: H2O, E_HB: 9.19425}
  - {i: HMF, j: CH2OH, E_HB: 5.56881}
  - {i: HMF, j: H2O, E_HB: 8.3721}
  - {i: CH2OH, j: HMF, E_HB: 5.99113}
  - {i: H2O, j: HMF, E_HB: 0.74973}
