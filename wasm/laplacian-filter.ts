// The twin of shaders/laplacian-filter.wgsl, for one panel of eight vectors.

export function step(
  nodeCount: u32,
  starts: usize,
  edges: usize,
  vectors: usize,
  changes: usize,
  stepped: usize,
  momentum: f32,
  rate: f32,
): void {
  let edge = edges;
  for (let node: u32 = 0; node < nodeCount; node++) {
    const at = node * 32;
    const left = v128.load(vectors + at);
    const right = v128.load(vectors + at, 16);
    let leftPull = f32x4.splat(0);
    let rightPull = leftPull;
    for (const end = edges + load<u32>(starts + node * 4, 4) * 8; edge < end; edge += 8) {
      const other = vectors + load<u32>(edge) * 32;
      const weight = v128.load32_splat(edge, 4);
      leftPull = f32x4.add(leftPull, f32x4.mul(weight, f32x4.sub(v128.load(other), left)));
      rightPull = f32x4.add(rightPull, f32x4.mul(weight, f32x4.sub(v128.load(other, 16), right)));
    }
    v128.store(stepped + at, f32x4.add(left, advance(changes + at, leftPull, momentum, rate)));
    v128.store(stepped + at, f32x4.add(right, advance(changes + at + 16, rightPull, momentum, rate)), 16);
  }
}

// @inline
function advance(address: usize, pull: v128, momentum: f32, rate: f32): v128 {
  const kept = f32x4.mul(f32x4.splat(momentum), v128.load(address));
  const change = f32x4.add(kept, f32x4.mul(f32x4.splat(rate), pull));
  v128.store(address, change);
  return change;
}
