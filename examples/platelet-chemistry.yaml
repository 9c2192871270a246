model: platelet-chemistry
description: Thrombin from an injured wall wakes platelets, which make more of it, so activation spreads through an aggregate (after Shankar et al. 2014).
domain: {size: [20 um, 12 um], spacing: 0.125 um, walls: {y: {}}}
time: {end: 6 s}
# The rates are chosen to show the coupling, and are not measured ones.
parameters:
  # Thrombin uncovers the sites where prothrombin binds and is cut into more thrombin.
  exposure: 4 / s * hidden * thrombin^2 / (thrombin^2 + (20 nM)^2)
  binding: 10 / (uM s) * free * prothrombin - 1 / s * bound
  cutting: 5 / s * bound
species:
  thrombin:
    unit: nM
    diffusivity: 10 um^2/s
    reaction: -6 / s * thrombin
    influx:
      membrane: cutting
      walls: 'ny > 0 ? 400 nM um/s * exp(-((x - 3.5 um) / (1.5 um))^2) : 0'
  prothrombin:
    unit: nM
    diffusivity: 10 um^2/s
    initial: 1400 nM
    influx: {membrane: -binding}
    value: {walls: 1400 nM}
  bound: {in: membrane, unit: molecules/um^2, diffusivity: 0.05 um^2/s, reaction: binding - cutting}
  free: {in: membrane, unit: molecules/um^2, diffusivity: 0.2 um^2/s, reaction: exposure - binding + cutting}
  hidden: {in: membrane, unit: molecules/um^2, initial: 100 molecules/um^2, reaction: -exposure}
platelets:
  - {shape: {kind: ellipse, radii: [1.7 um, 0.8 um]}, center: [3.6 um, 1.3 um]}
  - {shape: {kind: polar, radius: 1.2 um * (1 + 0.12 cos(5 theta))}, center: [5.4 um, 3.5 um]}
  - {shape: {kind: circle, radius: 1.1 um}, center: [7.9 um, 2.2 um]}
  - {shape: {kind: ellipse, radii: [0.9 um, 1.5 um]}, center: [8 um, 5.3 um]}
  - {shape: {kind: polar, radius: 1.2 um * (1 + 0.15 cos(3 theta + 1))}, center: [10.7 um, 4 um]}
  - {shape: {kind: stadium, length: 3.2 um, width: 1.5 um}, center: [10.7 um, 7 um]}
  - {shape: {kind: polar, radius: 1.2 um * (1 + 0.1 sin(4 theta))}, center: [13.6 um, 5.2 um]}
  - {shape: {kind: ellipse, radii: [1.5 um, 1 um]}, center: [14.3 um, 8.1 um]}
  # Apart from the others, and woken last.
  - {shape: {kind: ellipse, radii: [1.5 um, 0.7 um]}, center: [3 um, 9.8 um]}
output: {every: 0.1 s}
