import { create, penOf } from '../dom.ts';
import { clamp } from '../numbers.ts';
import type { Refinement } from '../settings.ts';
import {
  type Axis,
  axisOf,
  BOTTOM,
  drawAxes,
  drawCorner,
  drawDots,
  drawPeak,
  HEIGHT,
  LEFT,
  RIGHT,
  SHARPNESS,
  type Spot,
  TOP,
  WIDTH,
} from './graph-drawing.ts';

interface Graph {
  readonly density: Float32Array;
  readonly delta: Float32Array;
}

const PEAK_REACH = 8;
const MOST_MARKED = 2000;
const ARROWS: Record<string, Spot | undefined> = {
  ArrowLeft: [-4, 0],
  ArrowRight: [4, 0],
  ArrowUp: [0, -4],
  ArrowDown: [0, 4],
};

/** Density against delta. A drag moves the corner of the thresholds, and a click adds or drops a peak. */
export class DecisionGraph {
  readonly canvas = create('canvas', { width: WIDTH * SHARPNESS, height: HEIGHT * SHARPNESS, tabIndex: 0 });
  private readonly graph: Graph;
  private readonly choose: (refinement: Refinement) => void;
  private readonly across: Axis;
  private readonly up: Axis;
  /** For each CSS pixel, a row that lies in it, or −1: drawing and picking then cost the same for any number of rows. */
  private readonly rowAt = new Int32Array(WIDTH * HEIGHT).fill(-1);
  private centers: Int32Array = new Int32Array();
  private corner: Spot = [LEFT, BOTTOM];

  constructor(graph: Graph, choose: (refinement: Refinement) => void) {
    [this.graph, this.choose] = [graph, choose];
    this.across = axisOf(graph.density, LEFT, RIGHT);
    this.up = axisOf(graph.delta, BOTTOM, TOP);
    for (let row = 0; row < graph.density.length; row++) {
      const at =
        Math.floor(this.up.place(graph.delta[row])) * WIDTH +
        Math.floor(this.across.place(graph.density[row]));
      if (at >= 0) this.rowAt[at] = row;
    }
    this.canvas.role = 'application';
    this.canvas.ariaLabel = 'Decision graph. The arrow keys move the thresholds on density and delta.';
    this.listen();
  }

  show(centers: Int32Array, colorOf: (label: number) => number, refinement?: Refinement): void {
    const rule = refinement?.by === 'peaks' ? refinement.centers : undefined;
    const limits = rule && !Array.isArray(rule) ? rule : undefined;
    this.centers = centers;
    this.corner = limits
      ? [this.across.place(limits.minDensity), this.up.place(limits.minDelta)]
      : this.cornerBesideCenters();
    const pen = penOf(this.canvas);
    drawDots(pen, this.rowAt);
    drawAxes(pen, this.across, this.up);
    drawCorner(pen, this.corner, limits !== undefined);
    for (let label = Math.min(centers.length, MOST_MARKED) - 1; label >= 0; label--)
      drawPeak(pen, this.spotOf(centers[label]), colorOf(label));
  }

  private spotOf(row: number): Spot {
    return [this.across.place(this.graph.density[row]), this.up.place(this.graph.delta[row])];
  }

  private cornerBesideCenters(): Spot {
    let [left, bottom] = [RIGHT, TOP];
    for (const [x, y] of Array.from(this.centers, (row) => this.spotOf(row)))
      [left, bottom] = [Math.min(left, x), Math.max(bottom, y)];
    return [Math.max(LEFT, left - 10), Math.min(BOTTOM, bottom + 10)];
  }

  private moveCorner(x: number, y: number): void {
    // The first centre is one under every rule, so the thresholds stop short of it.
    const [rootX, rootY] = this.spotOf(this.centers[0]);
    this.corner = [clamp(x, LEFT, rootX - 1), clamp(y, rootY + 1, BOTTOM)];
    const [minDensity, minDelta] = [this.across.valueAt(this.corner[0]), this.up.valueAt(this.corner[1])].map(
      (limit) => Number(limit.toPrecision(4)),
    );
    this.choose({ by: 'peaks', centers: { minDensity, minDelta } });
  }

  private peakNear([x, y]: Spot): number | undefined {
    let best: number | undefined;
    let least = PEAK_REACH;
    const consider = (row: number, headStart: number): void => {
      const [rowX, rowY] = this.spotOf(row);
      const miss = Math.hypot(rowX - x, rowY - y) - headStart;
      if (miss < least) [best, least] = [row, miss];
    };
    for (const row of this.centers.subarray(0, MOST_MARKED)) consider(row, 2);
    for (const row of this.rowAt) if (row >= 0) consider(row, 0);
    return best;
  }

  private click(spot: Spot): void {
    const row = this.peakNear(spot);
    const others = [...this.centers].filter((center) => center !== row);
    if (row === undefined) this.moveCorner(...spot);
    else if (others.length > 0)
      this.choose({ by: 'peaks', centers: this.centers.includes(row) ? others : [...others, row] });
  }

  private listen(): void {
    const { canvas } = this;
    const spotAt = ({ offsetX, offsetY }: PointerEvent): Spot => [
      (offsetX * WIDTH) / canvas.clientWidth,
      (offsetY * HEIGHT) / canvas.clientHeight,
    ];
    let press: { at: Spot; isDrag: boolean } | undefined;
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      press = { at: spotAt(event), isDrag: false };
    };
    canvas.onpointermove = (event) => {
      const [x, y] = spotAt(event);
      if (press) press.isDrag ||= Math.hypot(x - press.at[0], y - press.at[1]) > 3;
      else canvas.style.cursor = this.peakNear([x, y]) === undefined ? '' : 'pointer';
      if (press?.isDrag) this.moveCorner(x, y);
    };
    canvas.onpointerup = () => {
      if (press && !press.isDrag) this.click(press.at);
    };
    canvas.onlostpointercapture = () => {
      press = undefined;
    };
    canvas.onkeydown = (event) => {
      const step = ARROWS[event.key];
      if (!step) return;
      event.preventDefault();
      this.moveCorner(this.corner[0] + step[0], this.corner[1] + step[1]);
    };
  }
}
