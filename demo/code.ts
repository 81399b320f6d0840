import type { Settings, Values } from './settings.ts';

function spell(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(spell).join(', ')}]`;
  if (typeof value === 'string') return `'${JSON.stringify(value).slice(1, -1).replaceAll("'", "\\'")}'`;
  if (typeof value !== 'object' || value === null) return String(value);
  const entries = Object.entries(value)
    .filter(([, entry]) => entry !== undefined)
    .map(([name, entry]) => `${/^[a-z]\w*$/i.test(name) ? name : spell(name)}: ${spell(entry)}`);
  return `{ ${entries.join(', ')} }`;
}

const call = (name: string, first: string, options: Values): string =>
  `${name}(${first}${Object.keys(options).length > 0 ? `, ${spell(options)}` : ''})`;

/** A program for Node that gives the labels on screen. */
export function codeFor({ file, reading, method, options, ground, refinement }: Settings): string {
  const imports = [method];
  const lines = [`const points = await ${call('readPoints', spell(file ?? 'your-points.csv'), reading)};`];
  if (ground) {
    imports.push('findPlane');
    lines.push(
      `const { inliers } = await ${call('findPlane', 'points', { ...ground, invalid: 'skip' })};`,
      'const data = points.data.map((value, at) => (inliers[Math.floor(at / 3)] ? NaN : value));',
    );
  }
  const clustering = ground
    ? call(method, '{ data, dims: 3 }', { ...options, invalid: 'skip' })
    : call(method, reading.categories ? 'points.rows' : 'points', options);
  lines.push(`const ${refinement ? 'result' : '{ labels }'} = await ${clustering};`);
  if (refinement) {
    const { by, ...rule } = refinement;
    const [name, input] = by === 'tree' ? ['cut', 'result.tree'] : ['choosePeaks', 'result'];
    imports.push(name);
    lines.push(`const { labels } = ${call(name, input, rule)};`);
  }
  const head = [
    `import { ${imports.sort().join(', ')} } from 'massif';`,
    "import { readPoints } from 'massif/io';",
  ];
  return [...head, '', ...lines, ''].join('\n');
}
