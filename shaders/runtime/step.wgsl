// What the runtime adds to a file of steps, whose `Batch` the build has written.

var<uniform> batch: Batch;

const ON_DEVICE = true;

// Whether this dispatch has that row of the paged columns. Each row is on the page of one dispatch.
fn onPage(row: u32) -> bool {
  return (row >= batch.pageFirst) & (row < batch.pageEnd);
}
