// One round of pointer jumping: each link of one chunk follows the links of another, for as long
// as it stays in that chunk. A root links to itself.

struct Jump {
  count: u32,
  tableStart: u32,
  tableCount: u32,
  hops: u32,
}

var<uniform> jump: Jump;
var<storage, read> links: array<u32>;
var<storage, read> table: array<u32>;
var<storage, read_write> jumped: array<u32>;

fn run(invocation: u32) {
  if (invocation >= jump.count) {
    return;
  }
  var link = links[invocation];
  if (link - jump.tableStart >= jump.tableCount) {
    return;
  }
  for (var hop = 0u; hop < jump.hops; hop++) {
    let previous = link;
    link = table[link - jump.tableStart];
    if (link == previous || link - jump.tableStart >= jump.tableCount) {
      break;
    }
  }
  jumped[invocation] = link;
}
