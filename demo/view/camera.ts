import { mat4, vec3 } from 'gl-matrix';
import { clamp, quantile, sortedSample, trimmedRange } from '../numbers.ts';

/** Half the height of the view, at unit distance. */
const SLOPE = Math.tan(Math.PI / 10);
const MARGIN = 1.12;
/** The shares of the points that a framing may leave out: always, and if they lie far from the rest. */
const STRAYS = 0.002;
const OUTSKIRTS = 0.08;

export interface Pose {
  target: vec3;
  distance: number;
}

/** Orbits a target, with z up. When flat, it looks straight down with no perspective. */
export class Camera implements Pose {
  target: vec3 = [0, 0, 0];
  distance = 4;
  isFlat = false;
  /** A scanner's few far returns would leave its many near ones a speck; in a table they may be a cluster. */
  framesCore = false;
  private yaw = 0;
  private tilt = 0;

  face(isFlat: boolean): void {
    this.isFlat = isFlat;
    [this.yaw, this.tilt] = isFlat ? [0, 0] : [0.35, 1.02];
  }

  private rotation(): mat4 {
    const tilted = mat4.fromXRotation(mat4.create(), -this.tilt);
    return mat4.rotateZ(tilted, tilted, this.yaw);
  }

  /**
   * Takes a point's offset from the target, which stays exact however far the view is zoomed, to clip space.
   * There z is not divided by w: it is the point's depth, with the target at 1.
   */
  matrix(aspect: number): mat4 {
    const lens = mat4.fromScaling(mat4.create(), [
      1 / (SLOPE * aspect),
      1 / SLOPE,
      this.isFlat ? -0.25 : -1 / this.distance,
    ]);
    [lens[11], lens[14], lens[15]] = [this.isFlat ? 0 : -1, 1, this.distance];
    return mat4.multiply(lens, lens, this.rotation());
  }

  /** Moves are in heights of the view, rightwards and downwards. */
  orbit(right: number, down: number): void {
    this.yaw += 4 * right;
    this.tilt = clamp(this.tilt - 4 * down, 0, Math.PI);
  }

  pan(right: number, down: number): void {
    const unturn = mat4.transpose(mat4.create(), this.rotation());
    const step = vec3.transformMat4([0, 0, 0], [-right, down, 0], unturn);
    vec3.scaleAndAdd(this.target, this.target, step, 2 * SLOPE * this.distance);
  }

  /** Keeps still what is at the given offset from the middle of the view. */
  zoom(factor: number, right = 0, down = 0): void {
    this.pan(-right, -down);
    this.distance = clamp(this.distance / factor, 1e-6, 1e6);
    this.pan(right, down);
  }

  /** The pose, from the present direction, that fills the view with these rows, or with all. */
  framing(positions: Float32Array, aspect: number, rows?: readonly number[]): Pose {
    const [whole, core] = [STRAYS, OUTSKIRTS].map((share) => this.fit(positions, aspect, share, rows));
    const isSparse = this.framesCore && core.distance > 0 && whole.distance > 2 * core.distance;
    if (isSparse) return { target: core.target, distance: 1.4 * core.distance };
    return { target: whole.target, distance: whole.distance || this.distance };
  }

  private fit(positions: Float32Array, aspect: number, leftOut: number, rows?: readonly number[]): Pose {
    const count = rows?.length ?? positions.length / 3;
    const at = (index: number, axis: number): number => positions[3 * (rows?.[index] ?? index) + axis];
    const [x, y, z] = [0, 1, 2].map((axis) => {
      const [low, high] = trimmedRange(count, (index) => at(index, axis), leftOut);
      return (low + high) / 2;
    });
    const rotation = this.rotation();
    const seen = vec3.create();
    const distances = sortedSample(count, (index) => {
      vec3.transformMat4(seen, [at(index, 0) - x, at(index, 1) - y, at(index, 2) - z], rotation);
      const reach = Math.max(Math.abs(seen[0]) / aspect, Math.abs(seen[1]));
      return (MARGIN * reach) / SLOPE + (this.isFlat ? 0 : seen[2]);
    });
    return { target: [x, y, z], distance: quantile(distances, 1 - leftOut) };
  }
}
