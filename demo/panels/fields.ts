import { create } from '../dom.ts';
import { parseValue, type Values } from '../settings.ts';
import type { Field } from '../worker/library.ts';

let lastId = 0;

function controlFor(
  field: Field,
  value: unknown,
): [HTMLInputElement | HTMLSelectElement, read: () => unknown] {
  const { kind, choices = [], required = false, expects } = field;
  if (kind === 'boolean') {
    const box = create('input', { type: 'checkbox', checked: Boolean(value ?? field.default) });
    return [box, () => box.checked];
  }
  if (kind === 'choice') {
    const select = create('select', {}, ...choices.map((choice) => new Option(choice, choice)));
    if (field.default === undefined) select.prepend(new Option('automatic', ''));
    select.value = String(value ?? field.default ?? '');
    return [select, () => select.value || undefined];
  }
  const placeholder = String(field.default ?? (required ? 'needed' : 'not set'));
  const input = create('input', {
    required,
    placeholder,
    title: expects,
    autocomplete: 'off',
    spellcheck: false,
  });
  if (value !== undefined) input.value = typeof value === 'string' ? value : JSON.stringify(value);
  // Some options of a numeric kind take words too, which their description quotes.
  if (kind === 'json' || expects.includes("'"))
    return [input, () => (input.value.trim() ? parseValue(input.value.trim()) : undefined)];
  Object.assign(input, {
    type: 'number',
    step: kind === 'integer' ? 1 : 'any',
    min: field.min ?? '',
    max: field.max ?? '',
  });
  return [input, () => (input.value ? input.valueAsNumber : undefined)];
}

/** Controls made from an option schema. What it returns reads the values that differ from the defaults. */
export function buildFields(
  fields: readonly Field[],
  values: Values,
  placeOf: (field: Field) => HTMLElement,
): () => Values {
  const readers = fields.map((field) => {
    const [control, read] = controlFor(field, values[field.name]);
    const id = `field${++lastId}`;
    const help = field.kind === 'json' ? `${field.help} (JSON: ${field.expects})` : field.help;
    Object.assign(control, { id, name: field.name });
    control.setAttribute('aria-describedby', `${id}-help`);
    const label = create('label', { htmlFor: id }, field.name);
    placeOf(field).append(
      create('div', { className: 'field' }, label, control, create('small', { id: `${id}-help` }, help)),
    );
    return { field, read };
  });
  return () =>
    Object.fromEntries(
      readers.flatMap(({ field, read }) =>
        read() === undefined || read() === field.default ? [] : [[field.name, read()]],
      ),
    );
}
