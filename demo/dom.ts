type Tags = HTMLElementTagNameMap;

/** Strings become text nodes, so nothing from a file is ever read as markup. */
export function create<Tag extends keyof Tags>(
  tag: Tag,
  properties: Partial<Tags[Tag]> = {},
  ...children: (Node | string)[]
): Tags[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export function find<Tag extends keyof Tags>(tag: Tag, id: string): Tags[Tag] {
  const element = document.querySelector<Tags[Tag]>(`${tag}#${id}`);
  if (!element) throw new Error(`The page has no <${tag}> called "${id}".`);
  return element;
}

export function penOf(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  const pen = canvas.getContext('2d');
  if (!pen) throw new Error('This browser has no 2-D canvas.');
  return pen;
}

export function showPairs(list: HTMLDListElement, pairs: readonly (readonly [string, string])[]): void {
  list.replaceChildren(
    ...pairs.flatMap(([name, value]) => [create('dt', {}, name), create('dd', {}, value)]),
  );
}

export function download(name: string, contents: Blob): void {
  const href = URL.createObjectURL(contents);
  create('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Where the clipboard is closed to the page, the text is left selected. */
export async function copyFrom(field: HTMLTextAreaElement): Promise<string> {
  try {
    await navigator.clipboard.writeText(field.value);
    return 'Copied.';
  } catch {
    field.select();
    return 'Selected: copy it with your keyboard.';
  }
}
