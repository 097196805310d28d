// Small cases, for the browser tests and the benchmark.

/** Stress is E times strain, and so at the end 1, along y. */
export const bar = `
  mesh = { shape = "rectangle", from = [0, 0], to = [1, 1], size = 0.25 }
  model = { plane = "stress", fracture = "none" }
  material = [{ young = 100, poisson = 0 }]
  boundary = [{ name = "top", on = "top", uy = "0.01 * t" }, { on = "bottom", ux = 0, uy = 0 }]
  time = { end = 1, steps = 10 }
  output.every = 1`;

/** Overrides with which a case runs for as long as any test. */
export const endless = ["time.end=1000", "time.steps=1000000", "output.every=200", "mesh.size=0.02"];

export const notched = `[mesh]
shape = "rectangle"
from = [0, 0]
to = [1, 1]
size = 0.04

[model]
plane = "strain"
length = 0.1
fracture = "at1"

[[material]]
young = 100
poisson = 0.2
toughness = 0.01

[[crack]]
points = [[0, 0.51], [0.4, 0.51]]

[[boundary]]
name = "top"
on = "top"
uy = "0.03 * t"

[[boundary]]
on = "bottom"
ux = 0
uy = 0

[time]
end = 1
steps = 8

[output]
every = 1

[adapt]
mode = "off"
`;

export const block = `
  mesh = { shape = "box", from = [0, 0, 0], to = [1, 1, 0.3], notches = [{ from = [0, 0.5], to = [0.4, 0.5] }] }
  model = { length = 0.1, fracture = "at1", seed_tips = false }
  material = [{ young = 100, poisson = 0.2, toughness = 0.01 }]
  boundary = [{ name = "top", on = "top", uy = "0.05 * t" }, { on = "bottom", ux = 0, uy = 0, uz = 0 }]
  time = { end = 1, steps = 10 }
  adapt.mode = "off"
  output.every = 1`;
