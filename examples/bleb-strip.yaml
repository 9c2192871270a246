description: Adhesions are torn from one end of a strip of membrane, and a bleb travels along it, healing behind
model: bleb-walk
form: strip
time: {end: 80 s}
law: {assembly: 30, strength: 0.9, contractility: 0.007, pressure: 0.2}
strip: {length: 400 um, spacing: 2 um, tension: 0.1}
initial: {adhesion: x > 30 um}
noise: {kind: langevin, adhesions: 30000}
output: {every: 1 s}
