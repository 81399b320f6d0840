import { stateAt } from './search/job';
import { searchDense } from './search/traverse';

export { configure } from './search/job';

@unmanaged
class AllKeys {
  keys: usize;

  begin(slot: u32): void {
    this.keys = stateAt(slot);
  }

  // @inline
  visit(keys: v128, position: u32): void {
    v128.store(this.keys + position * 4, keys);
  }

  finish(_slot: u32): void {}
}

export function search(first: u32, end: u32): void {
  searchDense<AllKeys>(first, end);
}
