// The centres: their order in the tiles, and their update.

import { total } from '../shared/lanes';
import { quantizeCenter } from './quantized';
import {
  centers,
  changes,
  columnLanes,
  dims,
  drifts,
  groupBytes,
  groupDrifts,
  groupSize,
  joins,
  k,
  leastJoin,
  masses,
  members,
  middle,
  ROUNDING,
  radius,
  shifts,
  slotOf,
  slots,
  stays,
  tiles,
} from './run';
import { gatherSums } from './sums';

/** Gives each of these slots the nearest remaining centre to that of the slot before, so that groups are compact. */
export function extendTour(first: u32, end: u32): void {
  for (let slot = first; slot < end; slot++) {
    const from = centers + load<u32>(members + (slot - 1) * 4) * dims * 4;
    let least: f32 = Infinity;
    let nearest = slot;
    for (let other = slot; other < k; other++) {
      const to = centers + load<u32>(members + other * 4) * dims * 4;
      let squares = f32x4.splat(0);
      for (let at: u32 = 0; at < dims * 4; at += 16) {
        const gaps = v128.and(f32x4.sub(v128.load(from + at), v128.load(to + at)), columnLanes(at));
        squares = f32x4.add(squares, f32x4.mul(gaps, gaps));
      }
      if (total(squares) >= least) continue;
      least = total(squares);
      nearest = other;
    }
    const displaced = load<u32>(members + slot * 4);
    store<u32>(members + slot * 4, load<u32>(members + nearest * 4));
    store<u32>(members + nearest * 4, displaced);
  }
}

// @inline
function tileLane(slot: u32): usize {
  return tiles + (slot >> 3) * dims * 32 + (slot & 7) * 4;
}

function close(slot: u32): void {
  for (let column: u32 = 0; column < dims; column++) store<f32>(tileLane(slot) + column * 32, Infinity);
}

/** Copies a centre to where the searches read it. */
function publish(center: u32): void {
  const row = centers + center * dims * 4;
  const lane = tileLane(slotOf(center));
  for (let at: u32 = 0; at < dims * 4; at += 4) store<f32>(lane + at * 8, load<f32>(row + at));
  quantizeCenter(row, slotOf(center));
}

export function clearFactors(): void {
  for (let at: u32 = 0; at < ((k + 7) & ~7) * 4; at += 4) {
    store<f32>(joins + at, 1);
    store<f32>(stays + at, 1);
  }
  store<f32>(leastJoin, 1);
}

/** Starts a run, once `members` is in its order. */
export function placeCenters(): void {
  clearFactors();
  for (let slot = k; slot & 7; slot++) close(slot);
  for (let slot: u32 = 0; slot < k; slot++) {
    const center = load<u32>(members + slot * 4);
    store<u32>(slots + center * 4, slot);
    publish(center);
  }
}

/** Moves a centre to the mean of its points, or from there onto the sphere. Gives its squared shift. */
function moveCenter(center: u32, sum: usize, mass: f64): f64 {
  let stretch: f64 = 0;
  if (radius > 0) {
    let squares: f64 = 0;
    for (let column: u32 = 0; column < dims; column++) {
      const spoke = load<f64>(sum + column * 8, 16) / mass - load<f32>(middle + column * 4);
      squares += spoke * spoke;
    }
    if (squares < 1e-12 * radius * radius) return 0;
    stretch = radius / sqrt(squares) - 1;
  }
  let shift: f64 = 0;
  for (let column: u32 = 0; column < dims; column++) {
    const at = centers + (center * dims + column) * 4;
    const mean = load<f64>(sum + column * 8, 16) / mass;
    const after = f32(mean + stretch * (mean - load<f32>(middle + column * 4)));
    const step = f64(after) - load<f32>(at);
    shift += step * step;
    store<f32>(at, after);
  }
  return shift;
}

/** A cell that has the points that it had keeps its centre. */
export function moveCenters(first: u32, end: u32): void {
  for (let center = first; center < end; center++) {
    store<f64>(shifts + center * 8, 0);
    if (load<u32>(changes + center * 4) === 0) continue;
    const sum = gatherSums(center);
    const mass = load<f64>(sum);
    store<f32>(masses + center * 4, f32(mass));
    if (mass > 0) {
      store<f64>(shifts + center * 8, moveCenter(center, sum, mass));
      publish(center);
    }
  }
}

function weighCell(center: u32, size: f32): void {
  if (size === 0) close(slotOf(center));
  else {
    store<f32>(joins + slotOf(center) * 4, size / (size + 1));
    store<f32>(stays + center * 4, size > 1 ? size / (size - 1) : 0);
    store<f32>(leastJoin, min(load<f32>(leastJoin), size / (size + 1)));
  }
}

/** Follows `moveCenters`, and gives the sum of the squared shifts. */
export function endUpdate(hartigan: bool): f64 {
  let sum: f64 = 0;
  store<f32>(leastJoin, 1);
  for (let at: u32 = 0; at < groupBytes; at += 4) store<f32>(groupDrifts + at, 0);
  for (let center: u32 = 0; center < k; center++) {
    const shift = load<f64>(shifts + center * 8);
    const drift = f32(sqrt(shift)) * (1 + f32(dims + 8) * ROUNDING);
    const groupDrift = groupDrifts + (slotOf(center) / groupSize) * 4;
    store<f32>(drifts + center * 4, drift);
    store<f32>(groupDrift, max(load<f32>(groupDrift), drift));
    store<u32>(changes + center * 4, 0);
    if (hartigan) weighCell(center, load<f32>(masses + center * 4));
    sum += shift;
  }
  return sum;
}

export function changedCells(): u32 {
  let found: u32 = 0;
  for (let center: u32 = 0; center < k; center++) found += load<u32>(changes + center * 4);
  return found;
}

export function emptyCells(): u32 {
  let found: u32 = 0;
  for (let center: u32 = 0; center < k; center++) found += u32(load<f32>(masses + center * 4) === 0);
  return found;
}
