import { DoubleSide, ShaderMaterial, Vector2, Vector3, Vector4 } from "three";
import { scaleOf } from "./colours";
import type { Shape } from "./shape";

const vertexShader = `
  attribute vec3 displacement;
  attribute float value;
  uniform float magnification;
  uniform vec2 range;
  uniform vec4 clip;
  varying float share;
  varying float beyond;
  varying vec3 place;
  void main() {
    share = range.y > range.x ? (value - range.x) / (range.y - range.x) : 0.5;
    beyond = dot(clip, vec4(position, 1.0));
    place = (modelViewMatrix * vec4(position + magnification * displacement, 1.0)).xyz;
    gl_Position = projectionMatrix * vec4(place, 1.0);
  }`;

const fragmentShader = (colour: string): string => `
  uniform vec3 stops[5];
  varying float share;
  varying float beyond;
  varying vec3 place;
  vec3 scaled() {
    vec3 colour = stops[0];
    for (int stop = 1; stop < 5; stop++) colour = mix(colour, stops[stop], clamp(4.0 * share - float(stop - 1), 0.0, 1.0));
    return colour;
  }
  float light() { return abs(dot(normalize(cross(dFdx(place), dFdy(place))), normalize(vec3(0.3, 0.6, 0.75)))); }
  void main() {
    if (beyond > 0.0) discard;
    gl_FragColor = ${colour};
  }`;

/** The section lies in the clipping plane, and must not be lost to rounding. */
export const clipMargin = 1e-5;

/** Of one stage. */
export class Materials {
  private readonly uniforms = {
    magnification: { value: 0 }, range: { value: new Vector2() }, clip: { value: new Vector4() }, stops: { value: [] as Vector3[] },
  };

  readonly plane = this.material("vec4(scaled(), 1.0)", false);
  readonly solid = this.material("vec4(scaled() * (0.8 + 0.2 * light()), 1.0)", false);
  readonly glass = this.material("vec4(scaled() * (0.7 + 0.3 * light()), 0.75 - 0.6 * share)", true);
  /** Light must not take a crack out of the colours that the scale has for broken material. */
  readonly crack = this.material("vec4(mix(stops[0], stops[1], 0.8 * light()), 1.0)", false);
  readonly edges = this.material("vec4(0.11, 0.17, 0.25, 0.2)", true);
  readonly glassEdges = this.material("vec4(0.11, 0.17, 0.25, 0.06)", true);

  prepare({ quantity, clip }: Shape, range: [number, number], magnification: number): void {
    const { uniforms } = this;
    uniforms.magnification.value = magnification;
    uniforms.range.value.fromArray(range);
    uniforms.stops.value = scaleOf(quantity).map((colour) =>
      new Vector3(...[1, 3, 5].map((first) => parseInt(colour.slice(first, first + 2), 16) / 255)));
    uniforms.clip.value.set(0, 0, 0, clip ? -clip.place - clipMargin : -1);
    if (clip) uniforms.clip.value.setComponent(clip.axis, 1);
  }

  private material(colour: string, transparent: boolean): ShaderMaterial {
    return new ShaderMaterial({
      uniforms: this.uniforms, vertexShader, fragmentShader: fragmentShader(colour), side: DoubleSide, forceSinglePass: true,
      transparent, depthWrite: !transparent, polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 1,
    });
  }
}
