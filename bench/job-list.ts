import { readdirSync } from 'node:fs';
import { basename } from 'node:path';
import type { Job } from './job.ts';

const JOBS = new URL('jobs/', import.meta.url);

export const JOB_NAMES = readdirSync(JOBS).map((file) => basename(file, '.ts'));

/** Whether a name contains one of the filters, if there are any. A job's whole name picks that job alone. */
export function isPicked(name: string, filters: string[]): boolean {
  const picks = (part: string): boolean => (JOB_NAMES.includes(part) ? name === part : name.includes(part));
  return filters.length === 0 || filters.some(picks);
}

export async function loadJob(name: string): Promise<Job> {
  return (await import(new URL(`${name}.ts`, JOBS).href)).default;
}
