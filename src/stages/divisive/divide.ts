import type { Engine } from '../../backend/engine.ts';
import { MERGE_WIDTH } from '../../hierarchy/tree.ts';

/** A way to split a leaf. The greatest `tier` goes first, then the greatest `priority`, then the oldest leaf. */
export interface Proposal {
  readonly priority: number;
  readonly tier?: number;
}

export interface Candidate<Leaf, P> {
  readonly leaf: Leaf;
  readonly proposal: P;
}

/** What makes one divisive method differ from another. */
export interface Rules<Leaf, P extends Proposal> {
  /** For each leaf, how it would be split, or nothing if it is final. One leaf's answer must not depend on the others. */
  propose(leaves: readonly Leaf[]): Promise<(P | undefined)[]> | (P | undefined)[];
  /** The two parts, or nothing if one would be empty. */
  separate(leaf: Leaf, proposal: P): [Leaf, Leaf] | undefined;
  /**
   * Picks one of the candidates, which come best first, and may amend its proposal; nothing stops the
   * division. Without it the best is split.
   */
  choose?(candidates: readonly Candidate<Leaf, P>[]): Promise<Candidate<Leaf, P> | undefined>;
  /** Proposing is dear to start, so it is done ahead for the parts of leaves that will probably be split. */
  readonly lookAhead?: boolean;
}

/** The root is node 0, and split i makes nodes 2i + 1 and 2i + 2. */
export interface Division<Leaf, P> {
  readonly nodes: readonly Leaf[];
  readonly splits: readonly { readonly node: number; readonly proposal: P }[];
}

interface Open<Leaf, P> extends Candidate<Leaf, P> {
  readonly node: number;
}

function insertByRank<Leaf, P extends Proposal>(open: Open<Leaf, P>[], entry: Open<Leaf, P>): void {
  const { tier = 0, priority } = entry.proposal;
  let low = 0;
  for (let high = open.length; low < high; ) {
    const middle = (low + high) >> 1;
    const { tier: otherTier = 0, priority: otherPriority } = open[middle].proposal;
    if (otherTier > tier || (otherTier === tier && otherPriority >= priority)) low = middle + 1;
    else high = middle;
  }
  open.splice(low, 0, entry);
}

/** Picks a leaf and splits it, until there are `k` leaves or the rules stop. */
export async function divide<Leaf, P extends Proposal>(
  engine: Engine,
  root: Leaf,
  rules: Rules<Leaf, P>,
  k = Infinity,
): Promise<Division<Leaf, P>> {
  const nodes = [root];
  const splits: { node: number; proposal: P }[] = [];
  const open: Open<Leaf, P>[] = [];
  const proposals = new Map<Leaf, P | undefined>();
  const parts = new Map<Leaf, [Leaf, Leaf] | undefined>();

  const partsOf = ({ leaf, proposal }: Candidate<Leaf, P>): [Leaf, Leaf] | undefined => {
    if (!parts.has(leaf)) parts.set(leaf, rules.separate(leaf, proposal));
    return parts.get(leaf);
  };
  const admit = async (leaves: Leaf[]): Promise<void> => {
    if (!proposals.has(leaves[0])) {
      // Of the splits that are left, about half go to leaves that do not exist yet.
      const likely = rules.lookAhead && !rules.choose ? open.slice(0, (k - splits.length - 1) / 2) : [];
      const batch = [...leaves, ...likely.flatMap((entry) => partsOf(entry) ?? [])];
      const unknown = batch.filter((leaf) => !proposals.has(leaf));
      for (const [at, proposal] of (await rules.propose(unknown)).entries())
        proposals.set(unknown[at], proposal);
    }
    for (const [at, leaf] of leaves.entries()) {
      const proposal = proposals.get(leaf);
      if (proposal) insertByRank(open, { leaf, proposal, node: nodes.length - leaves.length + at });
    }
  };

  if (k > 1) await admit([root]);
  while (open.length > 0) {
    const chosen = rules.choose ? await rules.choose(open) : open[0];
    if (!chosen) break;
    const [{ node }] = open.splice(
      open.findIndex(({ leaf }) => leaf === chosen.leaf),
      1,
    );
    const children = partsOf(chosen);
    if (!children) continue;
    nodes.push(...children);
    splits.push({ node, proposal: chosen.proposal });
    if (splits.length + 1 >= k) break;
    await engine.tick(Math.log1p(splits.length) / Math.log(Math.min(k, 2 * splits.length + 64)));
    await admit(children);
  }
  return { nodes, splits };
}

/** The nodes that are leaves after the first `splitCount` splits, oldest first. */
export function leavesAfter({ splits }: Division<unknown, unknown>, splitCount = splits.length): number[] {
  const isSplit = new Uint8Array(2 * splitCount + 1);
  for (let split = 0; split < splitCount; split++) isSplit[splits[split].node] = 1;
  const leaves: number[] = [];
  for (let node = 0; node < isSplit.length; node++) if (!isSplit[node]) leaves.push(node);
  return leaves;
}

/**
 * The splits undone, last first, as the merges of a tree whose leaf i is node `leaves[i]`. A split
 * with none of those on one side makes no merge. `numbers` has each node's number in that tree.
 */
export function mergesOf<Leaf>(
  { nodes, splits }: Division<Leaf, unknown>,
  leaves: readonly number[],
  heightOf: (node: Leaf) => number,
): { merges: Float64Array; numbers: Int32Array } {
  const merges = new Float64Array(MERGE_WIDTH * (leaves.length - 1));
  const numbers = new Int32Array(nodes.length).fill(-1);
  const counts = new Uint32Array(nodes.length);
  for (const [leaf, node] of leaves.entries()) [numbers[node], counts[node]] = [leaf, 1];
  for (let split = splits.length - 1, merge = 0; split >= 0; split--) {
    const { node } = splits[split];
    const low = Math.min(numbers[2 * split + 1], numbers[2 * split + 2]);
    const high = Math.max(numbers[2 * split + 1], numbers[2 * split + 2]);
    if (high < 0) continue;
    counts[node] = counts[2 * split + 1] + counts[2 * split + 2];
    numbers[node] = low < 0 ? high : leaves.length + merge;
    if (low >= 0) merges.set([low, high, heightOf(nodes[node]), counts[node]], MERGE_WIDTH * merge++);
  }
  return { merges, numbers };
}
