/** A colour is a number with red in its lowest byte, as canvases and shaders take it. */
const fromHex = (hex: number): number => (hex >> 16) | (hex & 0xff00) | ((hex & 255) << 16);

export const OPAQUE = 0xff000000;
export const channelsOf = (color: number): number[] => [color & 255, (color >> 8) & 255, (color >> 16) & 255];
export const cssOf = (color: number): string => `rgb(${channelsOf(color).join(' ')})`;

export function blend(from: number, to: number, share: number): number {
  let mixed = 0;
  for (let shift = 0; shift < 24; shift += 8)
    mixed |= Math.round(((from >> shift) & 255) * (1 - share) + ((to >> shift) & 255) * share) << shift;
  return mixed;
}

export const darkScheme = matchMedia('(prefers-color-scheme: dark)');

const LIGHT = {
  background: fromHex(0xfbfbfa),
  noise: fromHex(0x9a9a9a),
  ground: fromHex(0xd4d4d4),
  ink: fromHex(0x1c2128),
};
const DARK = {
  background: fromHex(0x0f1318),
  noise: fromHex(0x808080),
  ground: fromHex(0x484848),
  ink: fromHex(0xe6e9ef),
};
export const theme = (): typeof LIGHT => (darkScheme.matches ? DARK : LIGHT);

// Okabe and Ito's colours for colour-blind readers (2008), with the yellow darkened to show on white,
// then three of Paul Tol's (2021).
const DISTINCT = [
  0x0072b2, 0xe69f00, 0x009e73, 0xcc79a7, 0x56b4e9, 0xd55e00, 0xe3d52b, 0xaa4499, 0x44aa99, 0x999933,
].map(fromHex);
/** Later rounds of the palette differ in lightness, which every eye can tell. */
const TINTS = [0, 0.45, -0.25, 0.22];

export function categoryColor(index: number): number {
  const tint = TINTS[Math.floor(index / DISTINCT.length) % TINTS.length];
  return blend(DISTINCT[index % DISTINCT.length], tint > 0 ? 0xffffff : 0, Math.abs(tint));
}

// Viridis (van der Walt and Smith, 2015), without its darkest end, which a dark page would swallow.
const RAMP_STOPS = [0x46327e, 0x365c8d, 0x277f8e, 0x1fa187, 0x4ac16d, 0xa0da39, 0xfde725].map(fromHex);

export const RAMP = Array.from({ length: 256 }, (_, step) => {
  const place = (step / 256) * (RAMP_STOPS.length - 1);
  return blend(RAMP_STOPS[Math.floor(place)], RAMP_STOPS[Math.floor(place) + 1], place % 1);
});
