# The default run's gcvol-pratas-refit: GCVOL's groups and Tait's constants, fitted to the ester densities of the
# papers below (NIST's ThermoML archive, doi:10.18434/mds2-2422). docs/properties.md gives its error.
format: 1
family: gcvol
citation: tieline, refit of gcvol-pratas
fit:
  dois: [10.1016/j.fluid.2013.07.015, 10.1016/j.fluid.2014.10.043, 10.1016/j.fluid.2016.08.041, 10.1016/j.fluid.2018.04.024,
    10.1016/j.fluid.2018.05.028, 10.1016/j.jct.2006.07.013, 10.1016/j.jct.2016.01.021, 10.1016/j.jct.2016.08.027, 10.1016/j.jct.2016.09.030,
    10.1016/j.jct.2017.12.020, 10.1016/j.jct.2018.02.010, 10.1016/j.jct.2019.02.025, 10.1016/j.jct.2019.05.021, 10.1016/j.tca.2018.03.007,
    10.1016/j.tca.2018.10.018, 10.1021/acs.jced.5b00545, 10.1021/acs.jced.6b00360, 10.1021/acs.jced.7b00386, 10.1021/acs.jced.8b00521,
    10.1021/acs.jced.8b01025, 10.1021/acs.jced.9b00185, 10.1021/acs.jced.9b00397, 10.1021/acs.jced.9b00420, 10.1021/acs.jced.9b00544,
    10.1021/je034017j, 10.1021/je050001c, 10.1021/je0500633, 10.1021/je050170x, 10.1021/je050389b, 10.1021/je060001s, 10.1021/je0601208,
    10.1021/je060469v, 10.1021/je100042c, 10.1021/je1012235, 10.1021/je2008582, 10.1021/je200868y, 10.1021/je300405a, 10.1021/je400122k,
    10.1021/je400157s, 10.1021/je4005323, 10.1021/je8003854, 10.1021/je800915d]
  papers: [cavalcante2010]
  fingerprints: [3e3a3d-de408e-61950b]
  kinds: [density]
  n_points: 2767
  data_sha256: 776b11b324916c849cbfddbd4bec3ac552f002776855496338c0b7d607c0b93a
groups:
  CH3: [28.156922, -23.801626, 12.456037]
  CH2: [13.238365, 11.918887, -0.22694864]
  =CH: [10.395414, 10.117547, -0.34534442]
  COO: [18.828507, -22.761025, 6.2280372]
  CHOH: [48.233594, -217.90649, 34.523301]
  ethyl: [2.2625931, -9.7711317, 2.6323797]
tait: {b0: 523.5023, b1: -180.68595, b2: 16.900809, c0: 0.094419489, size: -0.20956878, unsaturation: 0.058918291}
temperature_range_k: [270.0, 470.0]
