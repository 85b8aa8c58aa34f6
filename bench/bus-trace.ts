// Writes one trace as `mca boot` does, in a process of its own, and prints the peak memory in kilobytes.

import { type Channel, channelProbe, type Trace } from '@mca-kit/mca-bus';
import { startTraces } from '../packages/cli/src/trace/index.ts';
import { fullChannel, runCycles } from './bus-load.ts';

const [flag, path, cycles]: string[] = process.argv.slice(2);
const channel: Channel = fullChannel();
const traces: Pick<Trace, 'close'> = startTraces(channelProbe(channel), { [flag]: path });
runCycles(channel, Number(cycles));
traces.close();
console.log(process.resourceUsage().maxRSS);
