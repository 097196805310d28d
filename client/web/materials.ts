import { DoubleSide, ShaderMaterial } from "three";

/** From broken to intact. */
export const colourScale = ["#4a0c2b", "#b5232f", "#ee7b30", "#fbd07a", "#eaf0f6"];

export const magnification = { value: 0 };

const vertexShader = `
  attribute vec3 displacement;
  attribute float phaseField;
  uniform float magnification;
  varying float v;
  varying vec3 place;
  void main() {
    v = phaseField;
    place = (modelViewMatrix * vec4(position + magnification * displacement, 1.0)).xyz;
    gl_Position = projectionMatrix * vec4(place, 1.0);
  }`;

const vectorOf = (colour: string): string =>
  `vec3(${[1, 3, 5].map((first) => parseInt(colour.slice(first, first + 2), 16)).join()}) / 255.0`;

const scaleColour = colourScale.map(vectorOf).reduce((below, colour, stop) =>
  `mix(${below}, ${colour}, clamp(${colourScale.length - 1}.0 * v - ${stop - 1}.0, 0.0, 1.0))`);

function material(colour: string, transparent: boolean): ShaderMaterial {
  return new ShaderMaterial({
    uniforms: { magnification }, vertexShader, side: DoubleSide, forceSinglePass: true,
    transparent, depthWrite: !transparent, polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 1,
    fragmentShader: `varying float v; varying vec3 place; void main() { gl_FragColor = ${colour}; }`,
  });
}

const light = "abs(dot(normalize(cross(dFdx(place), dFdy(place))), normalize(vec3(0.3, 0.6, 0.75))))";

export const materials = {
  plane: material(`vec4(${scaleColour}, 1.0)`, false),
  skin: material(`vec4(${scaleColour} * (0.7 + 0.3 * ${light}), 0.75 - 0.6 * v)`, true),
  crack: material(`vec4(mix(${vectorOf("#7a1430")}, ${vectorOf("#f08a3c")}, ${light}), 1.0)`, false),
  planeEdges: material("vec4(0.11, 0.17, 0.25, 0.2)", true),
  skinEdges: material("vec4(0.11, 0.17, 0.25, 0.06)", true),
};
