/** Stable names for what went wrong; docs/api.md says when each is raised. */
export type ErrorCode =
  | 'INVALID_INPUT'
  | 'INVALID_OPTION'
  | 'UNKNOWN_OPTION'
  | 'INVALID_MODEL'
  | 'INVALID_FILE'
  | 'NO_CENTERS'
  | 'TOO_LARGE'
  | 'ABORTED'
  | 'NO_GPU'
  | 'GPU_ERROR'
  | 'DEVICE_LOST'
  | 'OUT_OF_MEMORY'
  | 'CONTEXT_DESTROYED';

/** What Massif throws for any fault that it knows of. */
export class MassifError extends Error {
  /** Always 'MassifError'. */
  override readonly name = 'MassifError';
  /** What went wrong. Unlike the message, it stays the same from release to release. */
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** A short rendering of any value, for messages. */
export function describeValue(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (Array.isArray(value)) return `an array of ${value.length}`;
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'bigint') return `${value}n`;
  if (ArrayBuffer.isView(value)) return `a ${value.constructor.name}`;
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

export function describeBytes(bytes: number): string {
  const units = ['bytes', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB'];
  const power = Math.min(units.length - 1, Math.floor(Math.log2(Math.max(bytes, 1)) / 10));
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${units[power]}`;
}

export function optionError(name: string, problem: string): MassifError {
  return new MassifError('INVALID_OPTION', `Option "${name}" ${problem}.`);
}
