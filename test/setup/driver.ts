import { chooseDriver, withoutDriverNoise } from '../../scripts/drivers.ts';

/** Runs once, before the test processes start. They inherit the driver, and so do their children. */
export function setup(): () => void {
  const { adapter, environment } = chooseDriver();
  Object.assign(process.env, environment);
  console.log(`WebGPU adapter: ${adapter}`);

  // Dawn writes straight to the standard error of a test process, which is piped to this one's.
  const { write } = process.stderr;
  process.stderr.write = (chunk: string | Uint8Array, ...rest: unknown[]) =>
    Reflect.apply(write, process.stderr, [withoutDriverNoise(Buffer.from(chunk).toString()), ...rest]);
  return () => {
    process.stderr.write = write;
  };
}
