import type { Text } from './plot.ts';

/**
 * The strokes of each character, as pairs of digits: x from 0 to 4, then y from 0 (the top of a capital)
 * through 6 (the baseline) to 8.
 */
const GLYPHS: Readonly<Record<string, string | undefined>> = {
  '!': '0004 0606',
  '"': '0001 2021',
  '#': '1016 3036 0242 0444',
  $: '4111021333443505 2026',
  '%': '0640 0010110100 3545463635',
  '&': '4612112031041626 2644',
  "'": '0001',
  '(': '10020517',
  ')': '00121507',
  '*': '2024 0143 0341',
  '+': '2125 0343',
  ',': '1507',
  '-': '0333',
  '.': '0606',
  '/': '0630',
  0: '103041453616050110',
  1: '112026 1636',
  2: '01103041420646',
  3: '01103041423323 334445361605',
  4: '36300444',
  5: '400003324345361605',
  6: '30100105163645443303',
  7: '004016',
  8: '13020110304142331304051636454433',
  9: '16364541301001021343',
  ':': '0202 0606',
  ';': '1212 1507',
  '<': '310335',
  '=': '0242 0444',
  '>': '013305',
  '?': '01103041422324 2626',
  '@': '34321214344441301001051646',
  A: '062046 1434',
  B: '06003041423303 3344453606',
  C: '4130100105163645',
  D: '00304145360600',
  E: '40000646 0333',
  F: '400006 0333',
  G: '41301001051636454323',
  H: '0006 4046 0343',
  I: '0020 1016 0626',
  J: '3035261605',
  K: '0006 4004 1346',
  L: '000646',
  M: '0600244046',
  N: '06004640',
  O: '103041453616050110',
  P: '06003041423303',
  Q: '103041453616050110 2447',
  R: '06003041423303 2346',
  S: '413010010213334445361605',
  T: '0040 2026',
  U: '000516364540',
  V: '002640',
  W: '0016223640',
  X: '0046 4006',
  Y: '002340 2326',
  Z: '00400646',
  '[': '10000717',
  '\\': '0036',
  ']': '00101707',
  '^': '022042',
  _: '0747',
  '`': '0011',
  a: '12324346 441405163645',
  b: '0006 0312324345361605',
  c: '421203051646',
  d: '4046 4332120305163645',
  e: '044443321203051646',
  f: '30201116 0232',
  g: '42473818 4332120305163645',
  h: '0006 0312324346',
  i: '0206 0000',
  j: '121708 1010',
  k: '0006 3204 1436',
  l: '000516',
  m: '0206 03122326 23324346',
  n: '0206 0312324346',
  o: '123243453616050312',
  p: '0208 0312324345361605',
  q: '4248 4332120305163645',
  r: '0206 042232',
  s: '4212031434453606',
  t: '10152636 0232',
  u: '0205163645 4246',
  v: '022642',
  w: '0216233642',
  x: '0246 4206',
  y: '0226 421808',
  z: '02420646',
  '{': '20111203141526',
  '|': '0007',
  '}': '00111223141506',
  '~': '03123443',
  '…': '0606 2626 4646',
  '°': '1021120110',
  ß: '06011020313223 2344453626',
  μ: '0208 05163645 4246',
};
const UNKNOWN = '0040460600';

/** Steps of the grid, as shares of the text's size. */
const STEP_ACROSS = 0.105;
const STEP_DOWN = 0.12;
const GAP = 1.9;
const SPACE = 1.5;
const ANCHORS = { start: 0, middle: 0.5, end: 1 };

/** The paths that write a text. Accents are dropped, and a character without strokes is a box. */
export function textStrokes({ text, x, y, size, anchor, upward }: Text): number[][] {
  const strokes: [along: number, down: number][][] = [];
  let pen = 0;
  for (const character of text) {
    const plain = GLYPHS[character] ? character : character.normalize('NFKD').replace(/\p{M}/gu, '');
    for (const letter of plain) {
      const paths = letter === ' ' ? [] : (GLYPHS[letter] ?? UNKNOWN).split(' ');
      const glyph = paths.map((path) =>
        (path.match(/../g) ?? []).map((pair): [number, number] => [
          pen + Number(pair[0]),
          Number(pair[1]) - 3,
        ]),
      );
      strokes.push(...glyph);
      pen = GAP + (glyph.length > 0 ? Math.max(...glyph.flat().map(([along]) => along)) : pen + SPACE);
    }
  }
  const start = ANCHORS[anchor] * (pen - GAP);
  return strokes.map((stroke) =>
    stroke.flatMap(([along, down]) => {
      const [forward, below] = [(along - start) * STEP_ACROSS * size, down * STEP_DOWN * size];
      return upward ? [x + below, y - forward] : [x + forward, y + below];
    }),
  );
}
