import { NagaError, translate } from 'naga-wasm';

/** This build of naga has every capability on, so it would let these pass. */
const OPTIONAL_FEATURE =
  /^\s*(enable|requires)\b.*|\b(f16|[fiu]64|(vec\d|mat\dx\d)h|subgroup(_\w+|[A-Z]\w*)|quad(Swap|Broadcast)\w*|dot4[IU]8Packed|(un)?pack4x[IU]8\w*)\b/m;

/** Why Firefox, or a device with no optional feature, would refuse this module. */
export function portabilityFault(source: string): string | undefined {
  const feature = OPTIONAL_FEATURE.exec(source.replace(/\/\/.*/g, ''));
  if (feature) return `"${feature[0].trim()}" needs an optional feature.`;
  try {
    translate({ from: 'wgsl', to: 'spirv', source });
    return undefined;
  } catch (error) {
    if (error instanceof NagaError) return error.formatted;
    throw error;
  }
}
