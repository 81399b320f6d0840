import jump from '../../../shaders/forest-roots.wgsl?raw';
import { definePass } from '../engine.ts';
import type { GpuSession } from '../gpu/session.ts';

/** Links that an invocation follows in one round. */
const HOPS = 31;

function selfLinked(parent: Int32Array): Int32Array {
  const links = new Int32Array(parent.length);
  for (let row = 0; row < links.length; row++) links[row] = parent[row] < 0 ? row : parent[row];
  return links;
}

/** The root of each row's tree, in linear time whatever the depth. A root's parent is −1. */
export function forestRootsOnHost(parent: Int32Array): Int32Array {
  const links = selfLinked(parent);
  for (let row = 0; row < links.length; row++) {
    let root = row;
    while (links[root] !== root) root = links[root];
    for (let at = row; at !== root; ) {
      const next = links[at];
      links[at] = root;
      at = next;
    }
  }
  return links;
}

async function forestRootsOnGpu(gpu: GpuSession, parent: Int32Array): Promise<Int32Array> {
  const kernel = await gpu.kernel({ label: 'forestRoots', pieces: [jump] });
  const links = selfLinked(parent);
  const size = Math.floor(gpu.maxBindingBytes / 4);
  const chunks = Array.from({ length: Math.ceil(links.length / size) }, (_, index) => {
    const host = links.subarray(index * size, (index + 1) * size);
    return { host, start: index * size, links: gpu.upload(host), jumped: gpu.allocate(host.length) };
  });
  // A chain that leaves its chunk at every link is only halved by a round.
  const gain = chunks.length === 1 ? HOPS + 1 : 2;
  for (let reach = 1; reach < links.length; reach *= gain) {
    for (const { host, links, jumped } of chunks) {
      for (const table of chunks) {
        const fields = {
          count: host.length,
          tableStart: table.start,
          tableCount: table.host.length,
          hops: HOPS,
        };
        gpu.dispatch(kernel, { jump: fields, links, table: table.links, jumped }, host.length);
      }
    }
    for (const chunk of chunks) [chunk.links, chunk.jumped] = [chunk.jumped, chunk.links];
  }
  for (const chunk of chunks) await gpu.read(chunk.links, chunk.host);
  return links;
}

/** The root of each row's tree. A root's parent is −1. */
export const forestRoots = definePass('forestRoots', {
  gpu: forestRootsOnGpu,
  cpu: (_, parent: Int32Array) => forestRootsOnHost(parent),
});
