// The key of a pair, column by column: the scalar form of ../search/fold.wgsl.

var<uniform> fold: u32;

fn foldGap(key: f32, gap: f32) -> f32 {
  if (fold == 0u) {
    return key + gap * gap;
  }
  return select(max(key, abs(gap)), key + abs(gap), fold == 1u);
}
