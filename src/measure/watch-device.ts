/** What is told of the use of a device. */
export interface DeviceWatcher {
  /** The host has begun to wait for the device, until `outcome` settles. */
  wait(outcome: Promise<unknown>): void;
  submit(): void;
  /** Only the device knows the workgroups of an indirect dispatch. */
  dispatch(kernel: string, workgroups?: number): void;
  transfer(direction: 'bytesUp' | 'bytesDown', bytes: number): void;
}

const MAP_READ = 0x1;

/** `real`, with some members replaced. WebGPU's own methods work only on the real object. */
export function withOverrides<T extends object>(real: T, overrides: Partial<T>): T {
  return new Proxy(real, {
    get(_, key) {
      if (Object.hasOwn(overrides, key)) return overrides[key as keyof T];
      const member: unknown = real[key as keyof T];
      return typeof member === 'function' ? member.bind(real) : member;
    },
  });
}

function watchPass(pass: GPUComputePassEncoder, watcher: DeviceWatcher): GPUComputePassEncoder {
  let kernel = '';
  return withOverrides(pass, {
    setPipeline(pipeline) {
      kernel = pipeline.label;
      return pass.setPipeline(pipeline);
    },
    dispatchWorkgroups(x, y = 1, z = 1) {
      watcher.dispatch(kernel, x * y * z);
      return pass.dispatchWorkgroups(x, y, z);
    },
    dispatchWorkgroupsIndirect(buffer, offset) {
      watcher.dispatch(kernel);
      return pass.dispatchWorkgroupsIndirect(buffer, offset);
    },
  });
}

function watchQueue(queue: GPUQueue, watcher: DeviceWatcher): GPUQueue {
  return withOverrides(queue, {
    submit(commands) {
      watcher.submit();
      return queue.submit(commands);
    },
    onSubmittedWorkDone() {
      const done = queue.onSubmittedWorkDone();
      watcher.wait(done);
      return done;
    },
    writeBuffer(buffer, offset, data: GPUAllowSharedBufferSource, first = 0, length?: number) {
      const unit = 'BYTES_PER_ELEMENT' in data ? Number(data.BYTES_PER_ELEMENT) : 1;
      watcher.transfer('bytesUp', length === undefined ? data.byteLength - first * unit : length * unit);
      return queue.writeBuffer(buffer, offset, data, first, length);
    },
  });
}

/** It is changed in place, since a bind group would refuse a proxy. */
function watchBuffer(buffer: GPUBuffer, watcher: DeviceWatcher): GPUBuffer {
  const mapAsync = buffer.mapAsync.bind(buffer);
  const value: GPUBuffer['mapAsync'] = (mode, offset = 0, size = buffer.size - offset) => {
    const mapped = mapAsync(mode, offset, size);
    watcher.transfer(mode & MAP_READ ? 'bytesDown' : 'bytesUp', size);
    watcher.wait(mapped);
    return mapped;
  };
  return Object.defineProperty(buffer, 'mapAsync', { value, configurable: true });
}

/** A device that works as `device` does, and tells `watcher`. */
export function watchDevice(device: GPUDevice, watcher: DeviceWatcher): GPUDevice {
  return withOverrides(device, {
    queue: watchQueue(device.queue, watcher),
    createBuffer(descriptor) {
      if (descriptor.mappedAtCreation) watcher.transfer('bytesUp', descriptor.size);
      return watchBuffer(device.createBuffer(descriptor), watcher);
    },
    createCommandEncoder(descriptor) {
      const encoder = device.createCommandEncoder(descriptor);
      return withOverrides(encoder, {
        beginComputePass: (settings) => watchPass(encoder.beginComputePass(settings), watcher),
      });
    },
  });
}

/** Hides that an adapter is software, so that the engine works as it would on hardware. */
export function posingAsHardware(device: GPUDevice): GPUDevice {
  return withOverrides(device, { adapterInfo: { description: 'posing adapter' } as GPUAdapterInfo });
}
