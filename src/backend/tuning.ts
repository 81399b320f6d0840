/** How a kernel divides its work. The best shape depends on the kind of adapter; all give the same answers. */
export interface TileShape {
  readonly workgroupSize: number;
  /** About how many invocations keep the device busy. */
  readonly parallelism: number;
  /** Queries that walk the tree together in one invocation, when what they keep is small. */
  readonly treeQueries: 1 | 8;
  /** Queries in a dense register tile. */
  readonly denseQueries: 4 | 8;
  /** Whether a workgroup shares a dense tile through its own memory. */
  readonly staged: boolean;
  /** The longest list of neighbours that is kept in registers. */
  readonly listInRegisters: number;
  /** The centres that every point can meet in the time that the host takes to build the tree. */
  readonly centersForTree: number;
}

export const TILE_SHAPES = {
  // Every load is a loop over the lanes, and a spilled register costs next to nothing.
  software: {
    workgroupSize: 64,
    parallelism: 512,
    treeQueries: 8,
    denseQueries: 8,
    staged: false,
    listInRegisters: 64,
    centersForTree: 200,
  },
  // Registers are few, and are traded against threads in flight.
  hardware: {
    workgroupSize: 64,
    parallelism: 32_768,
    treeQueries: 1,
    denseQueries: 4,
    staged: true,
    listInRegisters: 32,
    centersForTree: 50_000,
  },
} as const satisfies Record<string, TileShape>;

/** Overrides of the engine's own choices. With them tests reach every path on small inputs. */
export interface Tuning {
  readonly shape?: TileShape;
  readonly traversal?: 'tree' | 'dense';
  /** Passes then work in chunks of this size. */
  readonly maxBindingBytes?: number;
  /** A larger column then comes in parts. */
  readonly maxColumnBytes?: number;
  /** The steps of a tree walk in its first dispatch. */
  readonly walkBudget?: number;
  /** Work that is over before a device could answer goes there all the same. */
  readonly smallWorkOnDevice?: boolean;
  readonly threads?: number;
}

/** Whether work of this size is over before a device could answer, as it is below `limit`. */
export function staysOnHost({ tuning }: { readonly tuning: Tuning }, size: number, limit: number): boolean {
  return size < limit && !tuning.smallWorkOnDevice;
}
