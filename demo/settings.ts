export type Values = Record<string, unknown>;

/** Other clusters from the same result: the options of `choosePeaks`, or of `cut`. */
export type Refinement =
  | { by: 'peaks'; k?: number; centers?: number[] | { minDensity: number; minDelta: number } }
  | { by: 'tree'; k: number };

export interface Settings {
  /** One of `example` and `file` is set. */
  example?: string;
  file?: string;
  /** The options of `readPoints`. */
  reading: Values;
  method: string;
  options: Values;
  /** The options of `findPlane`, if the ground is to be removed. */
  ground?: Values;
  refinement?: Refinement;
  /** 'cluster', 'density', or 'column:' and a name. */
  color: string;
}

export const DEFAULTS: Settings = { reading: {}, method: 'cluster', options: {}, color: 'cluster' };

export const LEVEL_GROUND: Values = { normal: [0, 0, 1] };

const TEXTS = ['example', 'file', 'method', 'color'] as const;
const OBJECTS = ['reading', 'options', 'ground', 'refinement'] as const;

let pending: ReturnType<typeof setTimeout> | undefined;

/** They go after the `#`, which a browser sends to no server. */
export function keepInUrl(settings: Settings): void {
  const query = new URLSearchParams();
  for (const name of [...TEXTS, ...OBJECTS]) {
    const value = settings[name];
    if (JSON.stringify(value) === JSON.stringify(DEFAULTS[name])) continue;
    query.set(name, typeof value === 'string' ? value : JSON.stringify(value));
  }
  // Safari refuses more than a hundred changes in ten seconds, which a drag would pass.
  clearTimeout(pending);
  pending = setTimeout(() => history.replaceState(null, '', `#${query}`), 150);
}

/** JSON, or else the text itself. */
export function parseValue(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** Only the shapes are checked here: the library checks each value, and says what is wrong. */
export function settingsInUrl(): Settings | undefined {
  const query = new URLSearchParams(location.hash.slice(1));
  if (!TEXTS.some((name) => query.has(name))) return undefined;
  const settings = { ...DEFAULTS };
  for (const name of TEXTS) if (query.get(name)) Object.assign(settings, { [name]: query.get(name) });
  for (const name of OBJECTS) {
    const value = parseValue(query.get(name) ?? '');
    if (value && typeof value === 'object' && !Array.isArray(value))
      Object.assign(settings, { [name]: value });
  }
  return settings;
}
