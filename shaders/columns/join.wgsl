// As OPERATORS in src/backend/columns/fold.ts.
fn joined(by: u32, a: u32, b: u32) -> u32 {
  if (by == 0u) {
    return a + b;
  }
  if (by == 1u) {
    return bitcast<u32>(bitcast<f32>(a) + bitcast<f32>(b));
  }
  return select(max(a, b), min(a, b), by == 2u);
}
