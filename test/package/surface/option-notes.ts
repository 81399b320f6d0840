import { SCHEMAS } from '../../../scripts/declarations/schemas.ts';
import { namesOf } from '../../../src/define/options.ts';

/** For each option of `owner`, what its type leaves unsaid: its range and its default. */
export function optionNotes(owner: string): Map<string, string> {
  const schema = SCHEMAS.get(owner) ?? {};
  const notes = Object.entries(schema).flatMap(([name, option]) => {
    const typeSaysAll = ['boolean', 'choice', 'runtime'].includes(option.kind);
    const byDefault = typeof option.default === 'number' ? option.default : JSON.stringify(option.default);
    const facts = [
      !typeSaysAll && option.expects,
      option.required && 'required',
      option.default !== undefined && `default ${byDefault}`,
    ];
    const note = facts.filter(Boolean).join('; ');
    return namesOf(schema, name).map((key) => [key, note] as const);
  });
  return new Map(notes);
}
