// A register tile of a matrix product: a block of eight points along a group of eight axes.
// The piece that uses it declares `blocks`, `centers` and `axes`.

// Entry 2a + h holds axis a of half h of the block.
alias Tile = array<vec4f, 16>;

fn alongAxes(blockAt: u32, centerAt: u32, groupAt: u32, columns: u32) -> Tile {
  var tile: Tile;
  for (var column = 0u; column < columns; column++) {
    let center = centers[centerAt + column];
    let left = blocks[blockAt + 2u * column] - center;
    let right = blocks[blockAt + 2u * column + 1u] - center;
    for (var quad = 0u; quad < 2u; quad++) { // unroll
      let entries = axes[groupAt + 2u * column + quad];
      for (var lane = 0u; lane < 4u; lane++) { // unroll
        tile[8u * quad + 2u * lane] += left * entries[lane];
        tile[8u * quad + 2u * lane + 1u] += right * entries[lane];
      }
    }
  }
  return tile;
}
