import { DeviceContext, defaultContext } from '../../src/backend/context.ts';
import { Meter } from '../../src/measure/meter.ts';
import { posingAsHardware } from '../../src/measure/watch-device.ts';

/**
 * The tests' shared device behind a meter, posing as hardware unless told not to.
 * `measure((options) => dbscan(points, { radius, ...options }))` gives the result and its reading.
 */
export async function metered({ asHardware = true, tuning = {} } = {}) {
  const { device } = await defaultContext().runtime();
  const meter = new Meter(asHardware ? posingAsHardware(device) : device);
  const context = new DeviceContext(meter.device, { threads: 1, ...tuning });
  const measure = (call) => meter.measure((onProgress) => call({ backend: 'gpu', context, onProgress }));
  return { device: meter.device, context, measure };
}
