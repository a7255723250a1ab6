# Pairs of liquids that mix in all proportions from 283 to 343 K. Model-labelled, from common knowledge.

# The default of a fit's `miscible`.
always:
  - [ethanol, water]
  - [methanol, water]
  - [methanol, glycerol]
  - [ethanol, glycerol]
  - [glycerol, water]
  - [methyl oleate, triolein]
  - [ethyl oleate, triolein]
  - [methyl oleate, oleic acid]
  - [triolein, oleic acid]

# That of `keep_mixed`. Published sets split some of these, and closing such a gap would pull a fit from its data.
fatty:
  - [oleic acid, methanol]
  - [oleic acid, ethanol]
  - [methyl oleate, methanol]
  - [ethyl oleate, ethanol]
  - [triolein, hexane]
  - [ethanol, hexane]

# That of `keep_mixed_among`: any two within a list. Tie lines are only of mixtures that split, so neither they nor a
# held-out error show a false gap between these.
solvents:
  - [water, 1-propanol, methanol, ethanol, 2-propanol, acetone, tetrahydrofuran, acetonitrile, acetic acid,
     dimethylformamide, dimethyl sulfoxide]
  - [methanol, ethanol, 2-propanol, acetone, tetrahydrofuran, acetonitrile, acetic acid, dimethylformamide,
     dimethyl sulfoxide, 1-butanol, 2-butanone, ethyl acetate, chloroform, dichloromethane, benzene, toluene]
  - [ethanol, 2-propanol, 1-octanol, tetrahydrofuran, 1-butanol, 2-butanone, ethyl acetate, chloroform, dichloromethane,
     benzene, toluene, hexane, cyclohexane, diethyl ether, acetone, oleic acid]
  - [triolein, methyl oleate, ethyl acetate, chloroform, toluene, hexane, cyclohexane, diethyl ether, acetone, oleic acid]
