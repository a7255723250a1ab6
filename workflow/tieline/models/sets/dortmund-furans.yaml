# Tables 21 and 25, fitted to dilute furans in water and ethanol. Most values sit on a bound and mean nothing elsewhere.
# The values of HMF hold only with the thesis's own vapour pressure, which is 27 to 50 times too low.
format: 1
name: dortmund-furans
base: dortmund
citation: The ethanol-distillation thesis
fit:
  opt_in: true
  papers: [ethanol-thesis-furans]
  temperature_range_k: [350.35, 372.05]
  vapour_pressures:
    HMF: {form: extended-antoine, A: 31.037973, B: -11393.235, T_min: 350, T_max: 390, source: "the thesis, Table 5"}
groups:
  - {name: furfural-refit, main: furfural-refit, R: 0.65972, Q: 0.2121, smarts: "O=[CH]c1[cH][cH][cH]o1"}
  - {name: HMF, main: HMF, R: 2.45374, Q: 0.25172, smarts: "O=[CH]c1[cH][cH]c([CH2][OH])o1"}
pairs:
  - {i: furfural-refit, j: CH2, a: -5000.0, b: 48.8152, c: -0.10206}
  - {i: furfural-refit, j: OH, a: -4997.35, b: -22.5908, c: 0.499951}
  - {i: furfural-refit, j: H2O, a: 2003.3, b: 9.45216, c: 0.499962}
  - {i: CH2, j: furfural-refit, a: -3992.47, b: -16.4044, c: 0.499977}
  - {i: OH, j: furfural-refit, a: 4999.95, b: -49.9985, c: 0.499985}
  - {i: H2O, j: furfural-refit, a: -4995.92, b: 50.0, c: 0.5}
  - {i: HMF, j: CH2, a: -788.613, b: -49.0641, c: 0.302149}
  - {i: HMF, j: OH, a: -789.375, b: 30.1973, c: 0.3028}
  - {i: HMF, j: H2O, a: 4999.9, b: 30.1973, c: 0.3028}
  - {i: CH2, j: HMF, a: 1007.87, b: 30.1973, c: 0.3028}
  - {i: OH, j: HMF, a: -788.801, b: 11.2497, c: 0.3028}
  - {i: H2O, j: HMF, a: -87.48, b: -49.0588, c: 0.05547}
