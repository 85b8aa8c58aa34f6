import type { Figure } from '../measure.ts';
import { model80With } from './on-model-80.ts';

const MEGABYTE = 1 << 20;

export function longRunGrowth(diskette: Uint8Array): Figure {
  const system = model80With(diskette);
  const [firstMb, ...laterMb] = Array.from({ length: 10 }, () => {
    system.run(60);
    return process.memoryUsage.rss() / MEGABYTE;
  });
  const value = Math.max(firstMb, ...laterMb) - firstMb;
  return { name: 'memory growth from the first busy minute to the tenth', value, unit: 'MB', atMost: 10 };
}
