export type Color = [red: number, green: number, blue: number];

const NOISE: Color = [160, 160, 160];

// Okabe and Ito's colours (2008) but for black, then three of Paul Tol's muted set (2021).
const DISTINCT = [
  0x0072b2, 0xe69f00, 0x009e73, 0xcc79a7, 0x56b4e9, 0xd55e00, 0xf0e442, 0x332288, 0x882255, 0x117733,
];

// The steps of the R2 sequence, which keeps consecutive points of a square far apart.
const HUE_STEP = 0.7548776662466927;
const LIGHTNESS_STEP = 0.5698402909980532;

function fromHue(hue: number, lightness: number): Color {
  const reach = 0.7 * Math.min(lightness, 1 - lightness);
  const channel = (offset: number) => {
    const sector = (offset + 12 * hue) % 12;
    return Math.round(255 * (lightness - reach * Math.max(-1, Math.min(sector - 3, 9 - sector, 1))));
  };
  return [channel(0), channel(8), channel(4)];
}

/**
 * The colour of a cluster, each channel from 0 to 255; noise is grey. The first ten come from palettes made for
 * colour-blind readers. No palette keeps many more apart, so later ones differ from the one before in lightness too.
 */
export function clusterColor(label: number): Color {
  if (label < 0) return [...NOISE];
  const packed = DISTINCT[label];
  if (packed !== undefined) return [packed >> 16, (packed >> 8) & 255, packed & 255];
  return fromHue((label * HUE_STEP) % 1, 0.28 + 0.5 * ((label * LIGHTNESS_STEP) % 1));
}
