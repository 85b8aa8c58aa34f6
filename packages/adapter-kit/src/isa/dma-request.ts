// A card's local arbiter as a DRQ line.
import type { IsaConnector } from '@mca-kit/isa-bus';
import type { BusMaster, DmaSlave, Fairness, LocalArbiter } from '@mca-kit/mca-bus';
import type { Line } from '@mca-kit/sim';

const FLOATING_WORD = 0xffff;
/** Nothing preempts an ISA master. A burst ends after the longest that it could last on the Micro Channel after -PREEMPT. */
const LONGEST_BURST_NS = 7800;
/** For refresh and the processor, before a master asks again. */
const PAUSE_NS = 1000;

class DmaRequest implements LocalArbiter {
  level: number = 14;
  burst: boolean = false;
  fairness: Fairness = 'on';
  yieldAfterNs: number = 0;
  requesting: boolean = false;
  private isPaused: boolean = false;
  /** By channel. A card has a driver only on a line that it has used. */
  private readonly lines: Map<number, Line> = new Map();

  constructor(private readonly join: (channel: number) => Line) {}

  request(): void {
    this.requesting = true;
    this.drive();
  }

  release(): void {
    this.requesting = false;
    this.drive();
  }

  pause(isPaused: boolean): void {
    this.isPaused = isPaused;
    this.drive();
  }

  private drive(): void {
    const { lines, level, requesting } = this;
    if (requesting && !lines.has(level)) lines.set(level, this.join(level));
    for (const [channel, line] of lines) line.set(requesting && !this.isPaused && channel === level);
  }
}

/** An ISA transfer has no I/O address, so a slave that is selected by one moves nothing. */
export function dmaSlaveOnIsa(connector: IsaConnector, slave: DmaSlave): LocalArbiter {
  return new DmaRequest((channel) =>
    connector.dmaSlave(channel, {
      width: slave.width,
      get waitNs(): number | undefined {
        return slave.waitNs;
      },
      read: (bytes) => slave.read?.(0, bytes) ?? FLOATING_WORD,
      write: (value, bytes) => slave.write?.(0, value, bytes),
      verify: () => slave.verify?.(),
      terminalCount: () => slave.terminalCount?.(),
    }),
  );
}

export function busMasterOnIsa(connector: IsaConnector, master: BusMaster): LocalArbiter {
  let grantNs: number | undefined;
  const resume = connector.alarm(() => request.pause(false));
  const request: DmaRequest = new DmaRequest((channel) =>
    connector.busMaster(channel, {
      transfer(bus): void {
        grantNs ??= connector.nowNs;
        master.transfer(bus);
        if (request.burst && request.requesting && connector.nowNs - grantNs < LONGEST_BURST_NS) return;
        grantNs = undefined;
        request.pause(true);
        resume.fireInNs(PAUSE_NS);
      },
    }),
  );
  return request;
}
