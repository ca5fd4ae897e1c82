# Ozone's photochemistry (Liu et al., SID, 2024). Its equilibria have five dimensions.
state: [O3, NO, NO2, HCHO, HO2, H2O2, OH, O, HNO3, CO, H2]
rates:
  O3: 20.285*O - 21.399*O3*NO
  NO: 0.5*NO2 - 21.399*O3*NO - 11983*HO2*NO
  NO2: -0.5*NO2 + 21.399*O3*NO + 11983*HO2*NO - 14335*OH*NO2
  HCHO: -0.015*HCHO - 0.022*HCHO - 12751*HCHO*OH
  HO2: 0.03*HCHO + 12751*HCHO*OH - 11983*HO2*NO + 2247.5*H2O2*OH
  H2O2: -0.0003*H2O2 - 2247.5*H2O2*OH
  OH: -12751*HCHO*OH + 11983*HO2*NO - 14335*OH*NO2 + 0.0006*H2O2 - 2247.5*H2O2*OH
  O: 0.5*NO2 - 20.285*O
  HNO3: 14335*OH*NO2
  CO: 0.015*HCHO + 0.022*HCHO + 12751*HCHO*OH
  H2: 0.022*HCHO
starts:
  O3: [0.005, 0.1]
  NO: [0.001, 0.008]
  NO2: [0.001, 0.01]
  HCHO: [0.002, 0.012]
  HO2: [0, 1e-05]
  H2O2: [0.001, 0.01]
  OH: [0, 1e-06]
  O: [0, 0.0001]
  HNO3: [0, 0.003]
  CO: [0, 0.01]
  H2: [0, 0.003]
dt: 0.1
invariants:
  - HCHO + CO
  - NO + NO2 + HNO3
  - 6*O3 - 5*NO + NO2 + 3*HCHO + 9*HO2 + 6*H2O2 + 3*OH + 6*O + 4*HNO3 - 3*CO - 24/11*H2
max-invariants: 5
