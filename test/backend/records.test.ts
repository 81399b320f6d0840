import { describe, expect, it } from 'vitest';
import { recordsOf } from '../../scripts/wasm-records.ts';
import { recordWords } from '../../src/backend/cpu/wasm-module.ts';

const SOURCE = `
@unmanaged
class Job {
  /** Rows (not blocks); at least one. */
  count: u32;
  scale: f64;
  shift: i32;
  radius: f32;
}

@unmanaged
class Keep {
  best: u64;
  begin(): void {}
}`;
const wasm = { text: '', records: recordsOf([SOURCE]) };

describe('records for WebAssembly', () => {
  it('are the unmanaged classes without methods', () => {
    expect(wasm.records).toEqual({ Job: { count: 'u32', scale: 'f64', shift: 'i32', radius: 'f32' } });
  });

  it('are laid out in the order declared, each field aligned to its size', () => {
    const words = recordWords(wasm, 'Job', { radius: 1, shift: -1, scale: 2, count: 7 });
    expect([...words]).toEqual([7, 0, 0, 0x40000000, 0xffffffff, 0x3f800000]);
  });

  it('refuse a missing field or record', () => {
    expect(() => recordWords(wasm, 'Job', { count: 7, scale: 2, radius: 1 })).toThrow(
      'Job.shift has no value',
    );
    expect(() => recordWords(wasm, 'Keep', {})).toThrow('no record Keep');
  });

  it('refuse a declaration that could be laid out wrongly', () => {
    expect(() => recordsOf([SOURCE.replace('i32', 'bool')])).toThrow('shift: bool');
    expect(() => recordsOf([SOURCE, SOURCE])).toThrow('two records called Job');
  });
});
