import { Random } from '../src/math/random.ts';
import type { Generated } from '../src/measure/blobs.ts';

const FIXES = 20;
const ROUTES = 50;
/** In degrees. */
const CITY = { side: 0.1, step: 0.002, error: 0.0001 };

/** Rows of track, longitude and latitude. Each track follows one of some random walks through a city. */
export function tracks(count: number, seed = 1): Generated {
  const random = new Random(seed);
  const routes = Array.from({ length: ROUTES }, () => {
    let place = [CITY.side * random.uniform(), CITY.side * random.uniform()];
    return Array.from({ length: FIXES }, () => {
      place = place.map((degrees) => degrees + CITY.step * random.normal());
      return place;
    });
  });
  const truth = new Int32Array(count).map((_, row) => Math.floor(row / FIXES) % ROUTES);
  const data = new Float32Array(3 * count);
  for (let row = 0; row < count; row++) {
    const fix = routes[truth[row]][row % FIXES].map((degrees) => degrees + CITY.error * random.normal());
    data.set([Math.floor(row / FIXES), ...fix], 3 * row);
  }
  return { data, dims: 3, truth };
}
