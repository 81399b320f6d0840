import source from '../../../shaders/search/words.wgsl?steps';
import { Column, NONE, type Words } from '../columns/column.ts';
import type { Operator } from '../columns/fold.ts';
import { defineSteps, type StepValues } from '../columns/step.ts';
import type { WasmModule } from '../cpu/wasm-module.ts';
import { type Engine, tidied } from '../engine.ts';
import { type PointIndex, pickPoints } from '../tree/point-index.ts';
import { summarize } from '../tree/summaries.ts';
import type { TileShape } from '../tuning.ts';
import type { Constants, Fields } from '../wgsl.ts';

const { placeWords } = defineSteps(source);

/** What a query keeps of the references that it meets. shaders/search/common.wgsl has the contract. */
export interface Keep {
  readonly label: string;
  readonly wgsl: string;
  /** WGSL that it builds on. */
  readonly pieces?: readonly string[];
  readonly wasm: WasmModule;
  /** The WGSL's `struct Settings`. The twin's `class Settings` picks from these and the `constants` by name. */
  readonly settings: Fields;
  readonly constants?: Constants;
  /** More WGSL, which depends on how the kernel runs. */
  variant?(target: { tree: boolean; shape: TileShape; resumes: boolean }): {
    wgsl: string;
    constants?: Constants;
  };
  /** Small, and meets many references: several queries can share a walk of the tree. */
  readonly sharesWalks?: boolean;
  /** No subtree could be skipped, so the points stay in row order. */
  readonly denseOnly?: boolean;
}

/** A word for each point: a column in tree order, or an array in row order. */
export type PerPoint = Column | Words;

/** "For every query, look at the references and keep something." */
export interface Search {
  readonly keep: Keep;
  /** For each query, or one word for all; they are the keep's `givenWord` 1, 2, … */
  readonly given?: readonly (PerPoint | number)[];
  /** For each reference; they are the keep's tags 1, 2, … */
  readonly tags?: readonly PerPoint[];
  /** What a subtree knows of one of `tags`. */
  readonly summaries?: readonly (readonly [by: Operator, of: PerPoint])[];
  /** Memory that all queries share, and change by atomics. */
  readonly table?: Column;
  readonly stateWords: number;
}

/**
 * Who looks at the references: other points, or those at some of their own positions (ascending, and
 * with a tree perhaps followed by NONEs), or by default all of them. A reference never meets itself.
 */
export type Askers = PointIndex | Column | undefined;

/** A search with all its inputs in the order and form that the kernels read. */
export interface Plan extends Pick<Search, 'keep' | 'table' | 'stateWords'> {
  readonly references: PointIndex;
  readonly queries: PointIndex;
  /** Whether the queries are some of the references. */
  readonly isSelection: boolean;
  readonly given: Column;
  readonly tags: Column;
  /** There are none without a tree, but a keep is compiled for their count all the same. */
  readonly summaries?: Column;
  readonly summaryCount: number;
}

/** Where `placeWords` finds a word: `constant`, its own place, `indices`, or `source` at those. */
const ORIGINS = { constant: 0, place: 1, copy: 2, lookUp: 3 };
/** Where a walk on a device stopped, and a flag. */
const WALK_WORDS = 3;

/** Side by side. `positions` says which rows of a column are wanted, if not all. */
async function layOutWords(
  engine: Engine,
  { rows }: PointIndex,
  list: readonly (PerPoint | number | StepValues)[],
  { width = list.length, isInBlocks = false, positions = undefined as Column | undefined },
): Promise<Column> {
  const { count } = rows;
  const words = engine.reserve(Uint32Array, count, width);
  const originOf = (entry: (typeof list)[number]): StepValues => {
    if (typeof entry === 'number') return { origin: ORIGINS.constant, constant: entry };
    if (ArrayBuffer.isView(entry)) return { origin: ORIGINS.lookUp, source: engine.upload(entry) };
    if (!(entry instanceof Column)) return entry;
    if (positions) return { origin: ORIGINS.lookUp, source: entry, indices: positions };
    return { origin: ORIGINS.copy, indices: entry };
  };
  const usual = { words, count, width, isInBlocks, source: rows, indices: rows, constant: 0 };
  for (const [word, entry] of list.entries())
    await placeWords(engine, words.room, { ...usual, word, ...originOf(entry) }, 4);
  return words;
}

export const planSearch = tidied(
  async (engine, references: PointIndex, job: Search, askers: Askers): Promise<Plan> => {
    const {
      keep,
      table,
      stateWords,
      given: givenList = [],
      tags: tagList = [],
      summaries: wanted = [],
    } = job;
    const positions = askers instanceof Column ? askers : undefined;
    const queries =
      askers instanceof Column ? await pickPoints(engine, references, askers) : (askers ?? references);
    const own = positions
      ? { origin: ORIGINS.copy, indices: positions }
      : askers
        ? NONE
        : { origin: ORIGINS.place };
    const width = 1 + givenList.length + (engine.backend === 'gpu' && references.nodes ? WALK_WORDS : 0);
    const given = await layOutWords(engine, queries, [own, ...givenList], { width, positions });
    const tags =
      tagList.length > 0
        ? await layOutWords(engine, references, [references.rows, ...tagList], { isInBlocks: true })
        : references.rows;
    const byTag = wanted.map(([by, of]) => [by, tagList.indexOf(of) + 1] as const);
    const summaries = references.nodes && byTag.length > 0 ? await summarize(engine, tags, byTag) : undefined;
    return {
      keep,
      table,
      stateWords,
      references,
      queries,
      isSelection: Boolean(positions),
      given,
      tags,
      summaries,
      summaryCount: wanted.length,
    };
  },
);

/** Takes the final states of a batch: that of the query in row `rows[i]` starts at i × stateWords. */
export type Collect = (states: Uint32Array, rows: Uint32Array) => void;

/** The states go to a column with a row for each query, or batch by batch to the host. */
export type Output = Column | Collect;
