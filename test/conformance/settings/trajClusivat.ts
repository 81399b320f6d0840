import { Random } from '../../../src/math/random.ts';

// Twelve tracks on three streets, their fixes interleaved as in the log of a fleet.
const STARTS = [
  [10, 50],
  [10.2, 50.1],
  [9.9, 49.8],
];
const random = new Random(0);
const rows = Array.from({ length: 240 }, (_, row) => {
  const [track, fix] = [row % 12, Math.floor(row / 12)];
  const [longitude, latitude] = STARTS[track % 3];
  return [track, longitude + fix / 1000, latitude + random.normal() / 20_000];
});

export default {
  data: { rows, truth: rows.map(([track]) => track % 3) },
  exempt: {
    shift: 'Its columns are a name and degrees, which cannot be moved',
    scale: 'Its columns are a name and degrees, which cannot be scaled',
    shuffle: 'The order of its rows is the order of the fixes in time',
    few: 'It takes tracks, not points',
  },
};
