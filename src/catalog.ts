import type { AnyMethod } from './define/method.ts';
import * as massif from './index.ts';

export type { AnyMethod };

function isMethod(exported: unknown): exported is AnyMethod {
  return (exported as Partial<AnyMethod>).definition?.citation !== undefined;
}

/** Every clustering method that the package exports, by name. */
export const methods: AnyMethod[] = Object.values<unknown>(massif)
  .filter(isMethod)
  .sort((a, b) => a.definition.name.localeCompare(b.definition.name, 'en'));
