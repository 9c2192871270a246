model: platelet-aggregation
description: A drop of ADP grows an aggregate at a stagnation point. Then activation stops, and a pull tears it in two (Wang and Fogelson 1999, case 4).
units: dimensionless
domain: {size: [2, 1], spacing: 0.02}
fluid:
  density: 1
  viscosity: 1
  bodyForce:
    # A stagnation flow and, from t = 1, an outward pull along the lines x = 0.75 and x = 1.25.
    - '5 sin(pi x) cos(2 pi y) + (t > 1) * 250 sign(x - 1) exp(-((abs(x - 1) - 0.25) / 0.08)^2 - ((y - 0.5) / 0.15)^2)'
    - -2.5 cos(pi x) sin(2 pi y)
time: {end: 2.5}
platelets: {resting: 1, diffusivity: 0.001}
adp: {initial: 'hypot(x - 1, y - 0.5) < 0.15 ? 2 : 0', diffusivity: 0.005}
activation: {rate: 't < 1 ? 5 : 0', threshold: 0.5, secretion: 1}
links:
  formation: 5 exp(-((r - 1) / 0.3)^2)
  breaking: 0.25 (1 + tanh(4 (r - 1.5))) exp(4 max(r - 1.5, 0))
  stiffness: 1
  longest: 6
  rings: 32
  angles: 16
output: {every: 0.05}
