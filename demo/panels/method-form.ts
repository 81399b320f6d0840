import { create, find } from '../dom.ts';
import { LEVEL_GROUND, type Settings, type Values } from '../settings.ts';
import type { Field, Schemas } from '../worker/library.ts';
import { buildFields } from './fields.ts';

type Chosen = Pick<Settings, 'method' | 'options' | 'ground'>;

/** The options that are in view before "More options" is opened. */
const FIRST_FIELDS = 2;
/** These mean the same to every method, so they outlive a change of method. */
const CARRIED = ['k', 'metric', 'scale', 'invalid', 'seed', 'backend', 'voxelSize'];

const select = find('select', 'method');
const removesGround = find('input', 'remove-ground');
const [first, more, voxel, ground] = ['first', 'more', 'voxel', 'ground'].map((name) =>
  find('div', `${name}-fields`),
);

/** A link may have been made when an option had another name. */
function withPresentNames(fields: readonly Field[], options: Values): Values {
  const present = { ...options };
  for (const { name, formerly } of fields) {
    if (!formerly || !(formerly in options)) continue;
    if (name in options && JSON.stringify(options[name]) !== JSON.stringify(options[formerly]))
      throw new Error(`This link gives "${name}" and its deprecated name "${formerly}" different values.`);
    present[name] = options[formerly];
    delete present[formerly];
  }
  return present;
}

export class MethodForm {
  private readonly schemas: Schemas;
  private readOptions = (): Values => ({});
  private readGround = (): Values => ({});
  private isScan = false;

  constructor(schemas: Schemas) {
    this.schemas = schemas;
    select.append(...schemas.methods.map(({ name }) => new Option(name)));
    select.onchange = () => {
      const { options, ...rest } = this.read();
      const carried = Object.entries(options).filter(([name]) => CARRIED.includes(name));
      this.show({ ...rest, options: Object.fromEntries(carried) }, this.isScan);
    };
    removesGround.onchange = () => {
      ground.hidden = !removesGround.checked;
    };
    // A browser cannot point at a wrong value that is folded away.
    more.addEventListener('invalid', () => more.closest('details')?.setAttribute('open', ''), true);
  }

  show(settings: Chosen, isScan: boolean): void {
    const { methods, groundFields } = this.schemas;
    const { name, summary, citation, fields } =
      methods.find(({ name }) => name === settings.method) ?? methods[0];
    const options = withPresentNames(fields, settings.options);
    this.isScan = isScan;
    select.value = name;
    find('p', 'summary').textContent = `${summary}.`;
    find('p', 'citation').textContent = `${citation}.`;
    find('div', 'scan').hidden = !isScan;
    removesGround.checked = isScan && settings.ground !== undefined;
    ground.hidden = !removesGround.checked;

    for (const place of [first, more, voxel, ground]) place.replaceChildren();
    const placeOf = (field: Field): HTMLElement => {
      if (field.name === 'voxelSize') return isScan ? voxel : more;
      const isWanted = field.required || field.name in options;
      return isWanted || (field.kind !== 'json' && first.childElementCount < FIRST_FIELDS) ? first : more;
    };
    this.readOptions = buildFields(fields, options, placeOf);
    if (!voxel.hasChildNodes())
      voxel.append(create('small', {}, 'For a voxel size, choose the method cluster.'));
    this.readGround = buildFields(groundFields, settings.ground ?? LEVEL_GROUND, () => ground);
  }

  read(): Chosen {
    return {
      method: select.value,
      options: this.readOptions(),
      ground: removesGround.checked ? this.readGround() : undefined,
    };
  }
}
