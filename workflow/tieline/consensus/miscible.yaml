# Liquids that mix in all proportions. Model-labelled, from common knowledge; no row is a measurement.
# Within a row, each of `these` mixes with each other and with each of `with`, at the temperatures `T_K`.

- these: [water]
  with: [methanol, ethanol, 1-propanol, 2-propanol, tert-butanol, allyl alcohol, acetone, acetonitrile, "1,4-dioxane",
         dimethylformamide, dimethylacetamide, N-methylpyrrolidone, dimethyl sulfoxide, formamide, pyridine, morpholine,
         formic acid, acetic acid, propionic acid, butyric acid, lactic acid, ethylene glycol, "1,2-propanediol",
         "1,3-propanediol", "1,4-butanediol", diethylene glycol, triethylene glycol, glycerol, 2-methoxyethanol,
         2-ethoxyethanol, ethanolamine, furfuryl alcohol, gamma-butyrolactone, "1,2-dimethoxyethane", diethylamine]
  T_K: [283, 318, 353, 383]
# This pair has a closed gap from about 345 K.
- {these: [water], with: [tetrahydrofuran], T_K: [283, 308, 333]}
- these: [methanol, ethanol, 1-propanol, 2-propanol, ethylene glycol, "1,2-propanediol", glycerol]
  with: [1-butanol, tert-butanol, dimethylformamide, dimethyl sulfoxide, acetic acid, pyridine]
  T_K: [293, 323, 353]
- these: [methanol, ethanol, 2-propanol, acetone, tetrahydrofuran, acetonitrile, acetic acid, dimethylformamide,
          dimethyl sulfoxide, "1,4-dioxane", pyridine]
  with: [1-propanol, 1-butanol, 2-butanone, methyl acetate, ethyl acetate, chloroform, dichloromethane, benzene, toluene]
  T_K: [293, 318, 343]
- these: [ethanol, 1-propanol, 2-propanol, 1-butanol, 1-hexanol, 1-octanol, acetone, 2-butanone, ethyl acetate,
          tetrahydrofuran, diethyl ether, chloroform, dichloromethane, benzene, toluene, oleic acid]
  with: [pentane, hexane, heptane, octane, isooctane, cyclohexane, methyl tert-butyl ether, butyl acetate]
  T_K: [283, 313, 343]
- these: [1-butanol, 1-octanol, ethyl acetate, diethyl ether, chloroform, toluene, hexane]
  with: [decane, dodecane, hexadecane]
  T_K: [298, 343]
- these: [triolein, trilinolein, tricaprylin, soybean oil, methyl oleate, ethyl oleate, oleic acid, linoleic acid]
  with: [hexane, heptane, cyclohexane, toluene, chloroform, dichloromethane, diethyl ether, tetrahydrofuran,
         ethyl acetate, acetone, 2-butanone, 1-butanol, tert-butanol, methyl linoleate]
  T_K: [293, 318, 343]
- these: [methanol, ethanol]
  with: [1-hexanol, 1-octanol, 1-decanol, diethyl ether, methyl tert-butyl ether, caprylic acid, oleic acid, linoleic acid,
         methyl laurate, methyl oleate, methyl linoleate, methyl linolenate, ethyl laurate, ethyl oleate, ethyl linoleate,
         methyl ricinoleate, castor oil]
  T_K: [298, 323, 353]
- {these: [methanol, ethanol], with: [methyl palmitate, ethyl palmitate, lauric acid, palmitic acid], T_K: [338, 363]}

# Above their critical solution temperatures. For oils see Kaparthi and Chari (1959).
- {these: [ethanol], with: [triolein, trilinolein, soybean oil, palm oil], T_K: [358, 393]}
- {these: [1-propanol, 2-propanol], with: [triolein, trilinolein, soybean oil], T_K: [333, 363]}
- {these: [methanol], with: [pentane, hexane], T_K: [318, 353]}
- {these: [methanol], with: [heptane, cyclohexane, isooctane], T_K: [335, 363]}
- {these: [ethanol], with: [decane, dodecane], T_K: [298, 343]}
- {these: [ethanol], with: [tetradecane, hexadecane], T_K: [338, 363]}
- {these: [water], with: [phenol], T_K: [353, 393]}
- {these: [water], with: [2-butanol, 1-butanol, isobutanol, furfural], T_K: [423]}
