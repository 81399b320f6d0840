// Adds one column to four keys. Differences come first: |x|² + |y|² − 2x·y cancels in f32.
// Boxes go through the same steps as points, so that rounding never puts a point outside its bounds.

const SQUARES = 0u;
const ABSOLUTES = 1u;

fn foldGaps(keys: vec4f, gaps: vec4f) -> vec4f {
  if (FOLD == SQUARES) {
    return fma(gaps, gaps, keys);
  }
  if (FOLD == ABSOLUTES) {
    return keys + abs(gaps);
  }
  return max(keys, abs(gaps));
}
