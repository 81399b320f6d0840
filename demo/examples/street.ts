import { Draws, mix, type Part } from './draws.ts';

type Triple = [number, number, number];

const HALF_LENGTH = 36;
const HALF_WIDTH = 19;
const RANGE_ERROR = 0.015;

/** The walls and top of a box that stands on `base`. A part's weight is its area. */
function box(draws: Draws, base: Triple, size: Triple): Part[] {
  const face = (axis: number, side: number): Part => [
    (size[0] * size[1] * size[2]) / size[axis],
    () =>
      base.map((start, along) => {
        const share = along === axis ? side : draws.between();
        return (
          start + size[along] * (along === 2 ? share : share - 0.5) + draws.between(-RANGE_ERROR, RANGE_ERROR)
        );
      }),
  ];
  return [face(0, 0), face(0, 1), face(1, 0), face(1, 1), face(2, 1)];
}

function tree(draws: Draws, x: number, y: number): Part[] {
  const radius = draws.between(1.4, 2);
  const leaf = (): number[] => {
    const [angle, up] = [draws.angle(), draws.between(-1, 1)];
    const reach = radius * (draws.between(0.75, 1) + 0.08 * Math.sin(5 * angle) * Math.sin(6 * up));
    const out = reach * Math.sqrt(1 - up ** 2);
    return [x + out * Math.cos(angle), y + out * Math.sin(angle), 2.6 + radius + 1.15 * reach * up];
  };
  return [...box(draws, [x, y, 0], [0.35, 0.35, 3.2]), [16 * radius ** 2, leaf]];
}

function car(draws: Draws, x: number, y: number): Part[] {
  return [...box(draws, [x, y, 0.3], [4.3, 1.8, 0.65]), ...box(draws, [x - 0.2, y, 0.95], [2.3, 1.6, 0.55])];
}

function lamp(draws: Draws, x: number, y: number): Part[] {
  const arm: Triple = [x, y - 0.8 * Math.sign(y), 6];
  return [...box(draws, [x, y, 0], [0.18, 0.18, 6]), ...box(draws, arm, [0.25, 1.8, 0.15])];
}

/** A street in metres: houses, trees, lamps and cars, all joined by the ground. */
export function street(count: number) {
  const draws = new Draws(5);
  const ground = (): number[] => [
    draws.between(-HALF_LENGTH, HALF_LENGTH),
    draws.between(-HALF_WIDTH + 8, HALF_WIDTH),
    draws.between(-RANGE_ERROR, RANGE_ERROR),
  ];
  const parts: Part[] = [[2.5 * HALF_LENGTH * HALF_WIDTH, ground]];
  for (let x = -HALF_LENGTH + 6; x < HALF_LENGTH; x += 12) {
    parts.push(...box(draws, [x, 14.5, 0], [draws.between(8, 10), 7, draws.between(6, 13)]));
    parts.push(...tree(draws, x - 2, 7.5), ...tree(draws, x + 2, -8), ...lamp(draws, x + 4, 6.5));
    for (const lane of [-4.5, -1, 3.8])
      if (draws.between() < 0.7) parts.push(...car(draws, x + draws.between(-3, 3), lane));
  }
  return mix(count, 3, parts);
}
