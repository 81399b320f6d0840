// With BOXES, the points are in tree order, and each subtree of `boxBlocks` blocks has a list for each run:
// a count, then the centres that can be nearest somewhere in its box. A count of k stands for all.

// A box is three rows of quads, its low corner, its high corner and its mean, and then a quad with its mass.
// The mean has a one in the lane after the last column.
fn boxAt(box: u32) -> u32 {
  return box * (3u * quadCount() + 1u);
}

fn boxCount() -> u32 {
  return (batch.blockCount + batch.boxBlocks - 1u) / batch.boxBlocks;
}

// Which list serves a block of a run.
fn listOf(member: u32, block: u32) -> u32 {
  return member * boxCount() + block / batch.boxBlocks;
}
