import { Draws, mix, type Part, tabulate } from './draws.ts';

const SUMMITS = [
  { x: 0, y: 2, width: 2.3, height: 9 },
  { x: -7.5, y: 4.5, width: 2, height: 6.5 },
  { x: 7.5, y: 5, width: 2, height: 7 },
  { x: -5.5, y: -4, width: 1.8, height: 4.5 },
  { x: 5, y: -4, width: 1.9, height: 5 },
  { x: 12, y: -1.5, width: 1.6, height: 3.5 },
  { x: -12.5, y: -1.5, width: 1.6, height: 3.8 },
];

/** The share of a summit's height that is left at this many widths from it. */
const profile = (reach: number): number => Math.exp(-(reach ** 1.4) / 1.7);
const ridges = (angle: number, phase: number): number => 1 + 0.1 * Math.sin(5 * angle + phase);

/** Points on a range of mountains, the thicker the higher. */
export function mountains() {
  const draws = new Draws(1);
  const altitude = (east: number, north: number): number =>
    SUMMITS.reduce((sum, { x, y, width, height }) => {
      const reach = Math.hypot(east - x, north - y) / width;
      return sum + height * profile(reach * ridges(Math.atan2(north - y, east - x), x));
    }, 0);
  const parts = SUMMITS.map(
    ({ x, y, width, height }): Part => [
      height * width ** 2,
      () => {
        let reach: number;
        do reach = 3 * draws.between() ** 0.55;
        while (draws.between() > profile(reach) ** 1.5);
        const angle = draws.angle();
        const [east, north] = [x + width * reach * Math.cos(angle), y + width * reach * Math.sin(angle)];
        return [east, north, altitude(east, north)];
      },
    ],
  );
  return mix(40_000, 3, parts);
}

/** Rings, moons, spirals and blobs, in a little noise. */
export function shapes() {
  const draws = new Draws(2);
  const around = (x: number, y: number, radius: number, angle: number, blur = 0.13): number[] => [
    x + radius * Math.cos(angle) + draws.normal(blur),
    y + radius * Math.sin(angle) + draws.normal(blur),
  ];
  const spiral = (turn: number) => (): number[] => {
    const along = Math.sqrt(draws.between(0.04, 1));
    return around(5.5, -4.5, 4 * along, turn + 7.5 * along, 0.1);
  };
  return mix(12_000, 2, [
    [6, () => around(-5.5, 4.5, 3.4, draws.angle())],
    [3, () => around(-5.5, 4.5, 1.6, draws.angle())],
    [4, () => around(4, 4, 2.8, draws.angle() / 2, 0.18)],
    [4, () => around(6.8, 5.2, 2.8, -draws.angle() / 2, 0.18)],
    [5, spiral(0)],
    [5, spiral(Math.PI)],
    [4, () => around(-7, -5.5, 0, 0, 0.8)],
    [2, () => around(-2.8, -3, 0, 0, 0.45)],
    [0.4, () => [draws.between(-10.5, 10.5), draws.between(-9, 9)]],
  ]);
}

export function blobs(count: number, dims: number, blobCount: number, extent: number) {
  const draws = new Draws(3);
  const centers = Array.from({ length: blobCount }, () =>
    Array.from({ length: dims }, () => draws.between(0, extent)),
  );
  return tabulate(count, dims, (row) => centers[row % blobCount].map((mean) => mean + draws.normal()));
}

/** Rows in order of time: six sources start one after another, and each drifts outwards. */
export function stream() {
  const draws = new Draws(4);
  const count = 12_000;
  return tabulate(count, 2, (row) => {
    const time = row / count;
    const source = Math.floor(draws.between(0, Math.min(6, 2 + Math.floor(6 * time))));
    const [angle, reach] = [(source * Math.PI) / 3 + 0.3 * time, 9 + 3 * time];
    return [reach * Math.cos(angle) + draws.normal(0.6), reach * Math.sin(angle) + draws.normal(0.6)];
  });
}
