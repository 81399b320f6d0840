import { create, find } from '../dom.ts';
import { EXAMPLES } from '../examples/list.ts';
import type { Values } from '../settings.ts';
import type { Cloud } from '../worker/handlers.ts';
import type { Field } from '../worker/library.ts';
import { buildFields } from './fields.ts';

interface Listeners {
  example(id: string): void;
  file(file: File): void;
  reread(file: File, reading: Values): void;
}

/** The options of `readPoints` that its errors ask for. */
const READING_FIELDS: Field[] = [
  { name: 'decimal', kind: 'choice', choices: ['.', ','], help: 'The decimal mark', expects: '' },
  { name: 'header', kind: 'json', help: 'Whether the first row holds names', expects: 'true or false' },
  { name: 'missing', kind: 'json', help: 'More spellings of a gap', expects: 'a list such as ["-999"]' },
  { name: 'ignore', kind: 'json', help: 'Columns to leave out', expects: 'a list such as ["year"]' },
  { name: 'categories', kind: 'json', help: 'Uses the text columns too', expects: 'true or false' },
];

const examples = find('select', 'example');
const picker = find('input', 'file');
const form = find('form', 'reading');
const columns = find('fieldset', 'columns');

/** The choice of an example or a file, and of the file's columns. */
export class SourcePanel {
  private readonly listeners: Listeners;
  private readonly fileEntry = create('option', { value: '', hidden: true });
  private shown = '';

  constructor(listeners: Listeners) {
    this.listeners = listeners;
    examples.append(...EXAMPLES.map(({ id, title }) => new Option(title, id)), this.fileEntry);
    examples.onchange = () => listeners.example(examples.value);
    picker.onchange = () => {
      if (picker.files?.[0]) listeners.file(picker.files[0]);
      // Or picking the same file again, once mended, would be no change.
      picker.value = '';
    };
    const { classList } = document.body;
    document.ondragover = (event) => {
      event.preventDefault();
      classList.add('dropping');
    };
    document.ondragleave = () => classList.remove('dropping');
    document.ondrop = (event) => {
      event.preventDefault();
      classList.remove('dropping');
      if (event.dataTransfer?.files[0]) listeners.file(event.dataTransfer.files[0]);
    };
  }

  show(source: File | string, cloud: Cloud): void {
    this.shown = typeof source === 'string' ? source : '';
    this.fileEntry.text = cloud.name;
    examples.value = this.shown;
    form.hidden = typeof source === 'string';
    if (typeof source !== 'string') this.offer(source, cloud.reading, cloud);
  }

  /** A new file that could not be read can be tried again with other options. */
  showFailure(source: File | string, reading: Values): void {
    examples.value = this.shown;
    if (typeof source === 'string' || source.name === this.fileEntry.text) return;
    form.hidden = false;
    this.offer(source, reading);
  }

  private offer(file: File, reading: Values, cloud?: Cloud): void {
    const used = new Set(cloud?.used);
    const boxes = (cloud?.columns ?? [])
      .filter(({ kind }) => kind === 'number' || kind === 'text')
      .map(({ name, kind }) =>
        create('input', { type: 'checkbox', value: name, name: kind, checked: used.has(name) }),
      );
    columns.replaceChildren();
    for (const box of boxes) columns.append(create('label', {}, box, box.value));
    find('span', 'reading-title').textContent = cloud
      ? `Columns: ${used.size} of ${cloud.columns.length}`
      : `Try ${file.name} again`;
    const place = find('div', 'reading-fields');
    place.replaceChildren();
    const read = buildFields(READING_FIELDS, reading, () => place);
    form.onsubmit = (event) => {
      event.preventDefault();
      const ticked = boxes.filter(({ checked }) => checked);
      const chosen = read();
      // The names of the columns depend on whether there is a header.
      if (cloud && chosen.header === reading.header) chosen.columns = ticked.map(({ value }) => value);
      if (ticked.some(({ name }) => name === 'text')) chosen.categories ||= true;
      else if (cloud && chosen.categories === true) delete chosen.categories;
      this.listeners.reread(file, chosen);
    };
  }
}
