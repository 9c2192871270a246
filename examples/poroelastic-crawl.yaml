model: poroelastic
description: Waves of contraction and adhesion carry a Physarum cell along (Strychalski et al. 2015).
domain: {size: [400 um, 400 um], spacing: 12.5 um}
# The step grows with the viscosity. The paper has 0.05 Pa s; beside the drag of the network, both are small.
fluid: {viscosity: 200 Pa s}
time: {end: 200 s}
cells:
  - shape: {kind: stadium, length: 300 um, width: 100 um}
    center: [200 um, 200 um]
    spacing: 9.37 um
    # The paper gives neither the attachment nor the adhesion's stiffness.
    membrane: {tension: 4 pN/um, stiffness: 2.5 pN/um, attachment: 100 pN/um^3}
    network:
      elasticity: springs
      shearModulus: 1.25 kPa
      drag: 50 pN s/um^4
      contraction: {tension: 15000 pN/um, period: 100 s, wavelength: 1200 um}
      adhesion: {stiffness: 100 pN/um^4, drag: 625 pN s/um^4, leastDrag: 15.625 pN s/um^4, period: 100 s, wavelength: 1200 um}
output: {every: 2 s}
