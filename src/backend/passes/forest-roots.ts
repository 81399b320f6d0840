import source from '../../../shaders/forest-roots.wgsl?steps';
import type { Column } from '../columns/column.ts';
import { readColumn } from '../columns/read.ts';
import { defineSteps } from '../columns/step.ts';
import { type Engine, tidied } from '../engine.ts';

const { jump } = defineSteps(source);

/** As in the shader. */
const HOPS = 32;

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

/** Replaces each link by the root of its tree. A root links to itself, and no path is longer than `depth`. */
export async function jumpToRoots(engine: Engine, links: Column, depth = links.count): Promise<void> {
  for (let reach = 1; reach < depth; reach *= HOPS) await jump(engine, links.count, { links }, HOPS);
}

/** The root of each row's tree. A root's parent is −1. */
export const forestRoots = tidied(async (engine, parent: Int32Array) => {
  const links = engine.upload(selfLinked(parent));
  await jumpToRoots(engine, links);
  return readColumn(engine, links);
});
