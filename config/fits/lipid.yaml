# The settings that the set `lipid` was fitted with. docs/fitting.md has the command and the data.
lle:
  refit:
    models: [unifac]
    free: [energy, slope, R, Q, exponent]
    groups:
      - name: OH(gly)
        main: OH(gly)
        like: OH
        smarts: "[OH;$(O[CH2][CH]([OH])[CH2][OH]),$(O[CH]([CH2][OH])[CH2][OH])]"
      # That of ricinoleic acid, in the middle of a chain.
      - name: OH(chain)
        main: OH(chain)
        like: OH
        smarts: "[OH;$(O[CH]([CH2]C)[CH2][CH2][CH2][CH2])]"
      # As OH, it splits tert-butanol from oils and from water.
      - name: OH(tert)
        main: OH(tert)
        like: OH
        smarts: "[OH;$(O[CX4H0])]"
    changes:
      scale_ch2: true
      # R and Q move, so the published pairs of any other group no longer hold.
      only: [CH2, C=C, OH, OH(gly), OH(chain), OH(tert), CH3OH, H2O, CCOO, COOH]
    related: [[OH, OH(tert)]]
    relatedness: 0.99
    stages:
      - data: &lipids
          any_of: [fatty, glycerol]
          # The pairs of COOH are those of fatty acids, and split short ones from glycerol and esters.
          none_of: ["smarts:[R]", formic acid, acetic acid, propionic acid]
      # In the first stage these guards would pull every other pair with them.
      - data: *lipids
        free: [energy, slope, R, Q]
        subgroups: [OH(tert), C]
        pairs:
          - [OH(tert), CH2]
          - [OH(tert), C=C]
          - [OH(tert), CCOO]
          - [OH(tert), OH(gly)]
          - [OH(tert), H2O]
        miscible:
          - [tert-butanol, triolein]
          - [tert-butanol, linseed oil]
          - [tert-butanol, water]
          - [tert-butanol, glycerol]
          - [tert-butanol, methanol]
      # No tie line has two such alcohols, and their published pairs do not suit the refitted rest.
      - data:
          n_components: 2
          any_of: [methanol, "smarts:[OH][CX4H0]"]
          none_of: [water, alkane, "smarts:[R]", "smarts:C=*", "smarts:O.O"]
        free: [energy]
        pairs: [[CH3OH, OH], [OH(tert), OH]]
    miscible:
      - [ethanol, water]
      - [methanol, water]
      - [methanol, glycerol]
      - [ethanol, glycerol]
      - [glycerol, water]
      - [methyl oleate, triolein]
      - [ethyl oleate, triolein]
      - [methyl oleate, oleic acid]
      - [triolein, oleic acid]
      # Without the rest, the fit opens false gaps, such as one between biodiesel and its own alcohol.
      - [methyl oleate, methanol]
      - [methyl linoleate, methanol]
      - [methyl linolenate, methanol]
      - [ethyl oleate, ethanol]
      - [ethanol, hexane]
      - [glycerol, 1-butanol]
      - [castor oil, methanol]
      - [castor oil, ethanol]
      - [triolein, 1-butanol]
      - [1-propanol, water]
      - [2-propanol, water]
      - [caprylic acid, hexane]
    # Oils mix with dry ethanol above its boiling point (Kaparthi and Chari 1959). Their tie lines end at 333 K.
    miscible_at_k: {363.15: [[soybean oil, ethanol]]}
    also: [vle]
    weights: {vle: 0.5}
    scales: {slope: 0.5, R: 4, exponent: 0.3, OH(gly): 0.3, OH(chain): 0.2, H2O: 0.35, COOH: 0.35, CH3OH: 0.35}
    regularisation: 20
    loss: cauchy
    loss_scale: 3
    first_iterations: 0
    iterations: 30
    tolerance: 0.002
