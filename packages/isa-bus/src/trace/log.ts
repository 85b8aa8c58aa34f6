import { cycleColumns, describeFindingEvent, hexDigits, type LogWords, partyName, slotsIn } from '@mca-kit/sim';
import type { IsaCycle } from '../cycles/cycle.ts';
import type { IsaEvent } from './events.ts';
import { signalOf } from './signals.ts';

export function describeEvent(event: IsaEvent): LogWords {
  switch (event.type) {
    case 'cycle':
      return [masterName(event.cycle), describeCycle(event.cycle)];
    case 'refresh':
      return [partyName(event.refresh.slot), `refresh     ${hexDigits(event.refresh.address, 2).padStart(8)}`];
    case 'line': {
      const { line, slot, active } = event.change;
      const isGrant = line === 'MAK' || line.startsWith('DACK');
      return [isGrant ? 'arbiter' : partyName(slot), `${signalOf(event.change)} ${active ? 'active' : 'released'}`];
    }
    case 'interrupt':
      return ['cpu', `${event.interrupt.kind === 'end' ? 'EOI for' : 'acknowledge of'} IRQ ${event.interrupt.level}`];
    case 'finding':
      return describeFindingEvent(event.finding);
  }
}

function masterName({ master: { kind, channel, slot } }: IsaCycle): string {
  if (kind === 'processor') return 'cpu';
  return channel === undefined ? partyName(slot) : `${kind === 'dma' ? 'dma' : 'master'} ${channel}`;
}

function describeCycle(cycle: IsaCycle): string {
  const { space, write, verify } = cycle;
  const what = verify ? 'verify' : `${space === 'io' ? 'io' : 'mem'} ${write ? 'write' : 'read'}`;
  const data = verify ? '' : hexDigits(cycle.data, 2 * cycle.bytes);
  return cycleColumns(
    what,
    addressText(cycle, cycle.address),
    data,
    cycle.durationNs.toFixed(1),
    notesOf(cycle).join(', '),
  );
}

function addressText({ space }: IsaCycle, address: number): string {
  return hexDigits(address, space === 'io' ? 4 : 6);
}

function notesOf(cycle: IsaCycle): string[] {
  const { master, dmaTiming, address, decodedAddress } = cycle;
  const notes = cycle.verify ? [] : [cycle.answeredBy.map(partyName).join(' and ') || 'nobody'];
  if (decodedAddress !== address) notes[0] += ` as ${addressText(cycle, decodedAddress)}`;
  if (dmaTiming && master.slot > 0)
    notes.push(`${cycle.verify ? 'for' : cycle.write ? 'from' : 'to'} slot ${master.slot}`);
  if (dmaTiming && dmaTiming !== 'compatible')
    notes.push(dmaTiming === 'burst' ? 'burst or type F' : `type ${dmaTiming}`);
  if (!dmaTiming && cycle.width > 8) notes.push(`${cycle.width}-bit`);
  if (cycle.zeroWait) notes.push('0WS');
  if (cycle.waitTicks > 0) notes.push(`not ready ${cycle.waitNs} ns`);
  if (cycle.terminalCount) notes.push('terminal count');
  return [...notes, ...slotsIn(cycle.aenIgnoredSlots).map((slot) => `slot ${slot} ignored AEN`)];
}
