/** The largest finite f32. It stands for infinity, which a shader may assume away. */
export const LARGEST_FLOAT = 3.4028234663852886e38;

const float = new Float32Array(1);
const word = new Uint32Array(float.buffer);

/** The bits of an f32. Non-negative floats order like their bits, and neighbours differ by one. */
export function floatToBits(value: number): number {
  float[0] = value;
  return word[0];
}

export function bitsToFloat(bits: number): number {
  word[0] = bits;
  return float[0];
}

/** The same memory, seen as words. */
export function asWords(values: Float32Array | Int32Array | Uint32Array): Uint32Array {
  return new Uint32Array(values.buffer, values.byteOffset, values.length);
}

/** The same memory, seen as floats. */
export function asFloats(words: Uint32Array): Float32Array {
  return new Float32Array(words.buffer, words.byteOffset, words.length);
}

/** The values times `factor`, as f32. Where that changes nothing, they are not copied. */
export function scaled(values: ArrayLike<number>, factor: number): Float32Array {
  if (factor === 1 && values instanceof Float32Array) return values;
  const floats = new Float32Array(values.length);
  for (let i = 0; i < floats.length; i++) floats[i] = values[i] * factor;
  return floats;
}

export function allFinite(values: Float32Array | Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (values[i] - values[i] !== 0) return false;
  return true;
}
