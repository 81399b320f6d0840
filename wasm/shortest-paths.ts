// The twin of shaders/shortest-paths.wgsl, for sixteen sources.

// @inline
function shorter(least: v128, address: usize, length: v128): v128 {
  return f32x4.pmin(least, f32x4.add(v128.load(address), length));
}

/** Stores the lengths, and marks the lanes that they change. */
// @inline
function replace(address: usize, least: v128): v128 {
  const changed = f32x4.lt(least, v128.load(address));
  v128.store(address, least);
  return changed;
}

/** Tells whether any path became shorter. */
export function sweep(
  nodeCount: u32,
  order: usize,
  starts: usize,
  edges: usize,
  lengths: usize,
  backwards: bool,
): bool {
  let changed = i32x4.splat(0);
  for (let place: u32 = 0; place < nodeCount; place++) {
    const node = load<u32>(order + 4 * (backwards ? nodeCount - 1 - place : place));
    const own = lengths + node * 64;
    let first = v128.load(own);
    let second = v128.load(own, 16);
    let third = v128.load(own, 32);
    let fourth = v128.load(own, 48);
    const end = edges + load<u32>(starts + node * 4, 4) * 8;
    for (let edge = edges + load<u32>(starts + node * 4) * 8; edge < end; edge += 8) {
      const other = lengths + load<u32>(edge) * 64;
      const length = v128.load32_splat(edge, 4);
      first = shorter(first, other, length);
      second = shorter(second, other + 16, length);
      third = shorter(third, other + 32, length);
      fourth = shorter(fourth, other + 48, length);
    }
    changed = v128.or(changed, v128.or(replace(own, first), replace(own + 16, second)));
    changed = v128.or(changed, v128.or(replace(own + 32, third), replace(own + 48, fourth)));
  }
  return v128.any_true(changed);
}
