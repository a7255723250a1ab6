# The settings that the set `lipid` was fitted with. docs/fitting.md has the command and the data.
exclude:
  - {paper: 10.1021/je1005517, reason: its values of gamma at infinite dilution seem to be logarithms}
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
      # Those of a molecule without any other atom. With the chains of oils, hexane is far too soluble in ethanol.
      - {name: CH3(alkane), main: alkane, like: CH3, smarts: "[CX4H3;!$(*.[!$([CX4])])]"}
      - {name: CH2(alkane), main: alkane, like: CH2, smarts: "[CX4H2;!$(*.[!$([CX4])])]"}
      - {name: CH(alkane), main: alkane, like: CH, smarts: "[CX4H1;!$(*.[!$([CX4])])]"}
      - {name: C(alkane), main: alkane, like: C, smarts: "[CX4H0;!$(*.[!$([CX4])])]"}
    changes:
      scale_ch2: true
      # R and Q move, so the published pairs of any other group no longer hold.
      only: [CH2, C=C, OH, OH(gly), OH(chain), OH(tert), CH3OH, H2O, CCOO, COOH, alkane]
    related: [[OH, OH(tert)]]
    relatedness: 0.99
    stages:
      - data: &lipids
          any_of: [fatty, glycerol]
          none_of:
            - "smarts:[R]"
            - &alkene "smarts:[$(C=C);!$(*.[#8])]"
            # The pairs of COOH are those of fatty acids. They split short ones from glycerol and esters, and fail for diacids.
            - formic acid
            - acetic acid
            - propionic acid
            - "smarts:C(=O)[OH].C(=O)[OH]"
      # In the first stage these constraints would pull every other pair with them.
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
        kinds: [vle]
        free: [energy]
        pairs: [[CH3OH, OH], [OH(tert), OH]]
      # Without tie lines, which reach 593 K and would silence the warning on the temperature range.
      - data: {n_components: 2, all_of: [alkane], none_of: ["smarts:[R]", *alkene]}
        kinds: [vle, gamma_inf]
        free: [energy, slope, R, Q]
        subgroups: [CH3(alkane), CH2(alkane), CH(alkane), C(alkane)]
        pairs:
          - [alkane, CH2]
          - [alkane, C=C]
          - [alkane, OH]
          - [alkane, OH(gly)]
          - [alkane, OH(tert)]
          - [alkane, CH3OH]
          - [alkane, H2O]
          - [alkane, CCOO]
          - [alkane, COOH]
        miscible:
          - [hexane, ethanol]
          - [isooctane, ethanol]
          - [hexadecane, 1-butanol]
          - [hexadecane, tert-butanol]
          - [isooctane, caprylic acid]
          - [hexadecane, caprylic acid]
          - [pentane, linseed oil]
          - [isooctane, linseed oil]
          - [hexadecane, linseed oil]
          - [hexadecane, tricaprylin]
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
      - [glycerol, 1-butanol]
      - [castor oil, methanol]
      - [castor oil, ethanol]
      - [triolein, 1-butanol]
      - [1-propanol, water]
      - [2-propanol, water]
      - [hexanoic acid, linseed oil]
      - [ricinoleic acid, linseed oil]
    # Oils mix with dry ethanol above its boiling point (Kaparthi and Chari 1959). Their tie lines end at 333 K.
    miscible_at_k: {363.15: [[soybean oil, ethanol]]}
    keep_mixed: []
    keep_mixed_among: []
    sizes_from_papers: null
    also: [vle, gamma_inf]
    weights: {vle: 0.5, gamma_inf: 0.3}
    scales: {slope: 0.5, R: 4, exponent: 0.3, OH(gly): 0.3, OH(chain): 0.2, H2O: 0.35, COOH: 0.35, CH3OH: 0.35}
    regularisation: 20
    loss: cauchy
    loss_scale: 3
    first_iterations: 0
    iterations: 60
    tolerance: 0.0005
