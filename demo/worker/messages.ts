import type { ProgressReport } from 'massif';

export interface VatImage {
  readonly size: number;
  readonly pixels: Uint8Array;
}

export interface Progress extends ProgressReport {
  /** A stream so far: the labels of the rows from `first` on. */
  readonly snapshot?: { readonly first: number; readonly labels: Int32Array; readonly image: VatImage };
}

export interface Job {
  readonly signal: AbortSignal;
  onProgress(progress: Progress): void;
  /** Holds back a change of state until the page has taken the answer, so that the two always agree. */
  onAccept(change: () => void): void;
}

export type Request = { id: number } & (
  | { kind: 'start'; name: string; input: unknown }
  | { kind: 'accept' | 'cancel' }
);

export type Reply = { id: number } & (
  | { kind: 'progress'; progress: Progress }
  | { kind: 'done'; output: unknown }
  | { kind: 'error'; message: string }
);
