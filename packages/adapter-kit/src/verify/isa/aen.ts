// The cycles that look like the card's own and are not: DMA transfers at its ports' addresses, and refresh.
import { FIRST_LA_BIT, type IsaPinName, showsAnswer } from '@mca-kit/isa-bus';
import { describeAddress, formatHex, sequence } from '@mca-kit/sim';
import type { IsaVerilogCard } from '../../verilog/isa-design.ts';
import { type DataPlace, read, write } from '../registers.ts';
import { othersChannels } from './dma-request.ts';
import type { IsaSession } from './session.ts';
import { type WriteProbe, WriteWatch } from './write-watch.ts';

const MEMORY_PINS: readonly IsaPinName[] = ['-MEMR', '-SMEMR', '-REFRESH'];
const AEN_HIGH = 'no answer as a port while AEN is high';

export function tryAenAndRefresh(session: IsaSession): void {
  if (!session.pins) return;
  const seen = { reads: false, writes: false };
  for (const testCase of session.cases) {
    session.begin(testCase);
    const { pins: card, bench } = session;
    if (!card) return;
    bench.boardRam.fitted = false;
    const places = session.places();
    const answered = places.filter(({ space, address }) => session.touch(space, address).isAnswered);
    session.heededRules = ['iochrdy-timeout'];
    if (MEMORY_PINS.some((name) => card.pinModel.inputs.includes(name))) tryRefresh(session, card, places);
    const watch = new WriteWatch(session, card, places);
    const ports = places.filter(({ space }) => space === 'io');
    seen.reads ||= answered.some(({ space }) => space === 'io');
    seen.writes = tryAen(session, card, ports, watch) || seen.writes;
    tryMemoryInDma(session, card, watch, answered);
    session.heededRules = undefined;
    bench.boardRam.fitted = true;
  }
  if (!session.cases.some(({ claims }) => claims.some(({ kind }) => kind === 'io'))) return;
  const inputs = session.pins?.pinModel.inputs ?? [];
  // No trial is needed for this, and none may show it.
  if (inputs.includes('-IOW') && !inputs.includes('AEN') && !session.ledger.hasFaults('aen'))
    session.ledger.add('aen', { status: 'fail', expected: AEN_HIGH, seen: 'a pin map that has -IOW and no AEN' });
  if (!seen.reads && !seen.writes) session.ledger.notTested('aen', 'no port answers a read, and nothing shows a write');
  const tried = seen.reads && seen.writes ? 'reads and writes' : seen.reads ? 'reads; nothing shows a write' : 'writes';
  session.ledger.pass('aen', `with AEN high the ports ignore ${tried}`);
}

/** A channel that is not the card's, and if there is one, that it has no pin for. */
function othersChannel(session: IsaSession, card: IsaVerilogCard): number {
  const free = othersChannels(session);
  return free.find((channel) => !card.pinModel.inputs.includes(`-DACK${channel}` as IsaPinName)) ?? free[0];
}

/** Gives whether a write to any of the ports can be seen at all. */
function tryAen(session: IsaSession, card: IsaVerilogCard, ports: readonly DataPlace[], watch: WriteWatch): boolean {
  const transfer = { channel: othersChannel(session, card), bytes: 1, timing: 'compatible', isOwn: false } as const;
  const hint = card.pinModel.inputs.includes('AEN') ? '' : ' (the pin map has no AEN)';
  const reading = ports.find(({ address }) =>
    showsAnswer(card.probeTransfer({ ...transfer, operation: 'to-memory', address })),
  );
  if (reading) {
    const seen = `the card answer -IOR in a DMA transfer to ${describeAddress('memory', reading.address)}${hint}`;
    session.fail('aen', reading.claim, AEN_HIGH, seen, 'read');
  }
  const addresses = ports.map(({ address }) => address);
  if (watch.find('io', addresses, watch.plainWrite('io')).size === 0) return false;
  const dmaWrite: WriteProbe = (address, value, spy) =>
    void card.probeTransfer({ ...transfer, operation: 'from-memory', address, value }, spy);
  const [taken] = watch.find('io', addresses, dmaWrite);
  const writing = taken && ports.find(({ address }) => address === taken[0]);
  if (writing) {
    dmaWrite(writing.address, 0, () => {});
    const seen = `the card take -IOW in a DMA transfer from ${describeAddress('memory', writing.address)}: ${taken[1]}${hint}`;
    session.fail('aen', writing.claim, AEN_HIGH, seen, 'write');
  }
  return true;
}

/** AEN is for ports alone, and BALE stays high in DMA. A card's memory must follow a transfer's address all the same. */
function tryMemoryInDma(
  session: IsaSession,
  card: IsaVerilogCard,
  watch: WriteWatch,
  answered: readonly DataPlace[],
): void {
  const ram = watch.registers.find(({ space }) => space === 'memory');
  const own = ram ?? answered.find(({ space }) => space === 'memory');
  if (!own) return;
  const transfer = { channel: othersChannel(session, card), bytes: 1, timing: 'compatible', isOwn: false } as const;
  const answersAfter = (before: number, address: number): boolean => {
    session.touch('memory', before);
    return card.probeTransfer({ ...transfer, operation: 'from-memory', address }).driven !== 0;
  };
  const others = sequence(FIRST_LA_BIT, 23)
    .map((bit) => own.address ^ (1 << bit))
    .filter((address) => !session.touch('memory', address).isAnswered);
  const stray = others.find((address) => answersAfter(own.address, address));
  if (stray !== undefined) {
    const seen = `data from ${formatHex(stray)} (BALE has no edge in DMA, so the latch must be transparent)`;
    session.fail('memory-decode', own.claim, "no answer to DMA at another's address", seen);
  } else if (ram && !answersAfter(others[0] ?? ram.address, ram.address)) {
    session.warn(
      'aen',
      ram.claim,
      "the card's RAM to answer DMA, whatever AEN is",
      `no data from ${formatHex(ram.address)}`,
    );
  } else if (ram) {
    const storesAfter = (before: number, address: number): boolean => {
      write(session.bench, ram, 0);
      const held = read(session.bench, ram);
      session.touch('memory', before);
      card.probeTransfer({ ...transfer, operation: 'to-memory', address, value: 0xff });
      return read(session.bench, ram) !== held;
    };
    const taken = others.find((address) => storesAfter(ram.address, address));
    if (taken !== undefined) {
      const seen = `a write taken at ${formatHex(taken)} (BALE has no edge in DMA, so the latch must be transparent)`;
      session.fail('memory-decode', ram.claim, "no answer to DMA at another's address", seen);
    } else if (!storesAfter(others[0] ?? ram.address, ram.address)) {
      const seen = `a transfer to ${formatHex(ram.address)} lost`;
      session.warn('aen', ram.claim, "the card's RAM to answer DMA, whatever AEN is", seen);
    }
  }
}

/** The manual promises only SA0 to SA15. The rest come from a page register, which software may have set. */
function tryRefresh(session: IsaSession, card: IsaVerilogCard, places: readonly DataPlace[]): void {
  const expected = 'no data while -REFRESH is low';
  const claimsRow = (row: number): boolean => session.claims('mem').some(({ start }) => start <= row);
  const row = places.find(
    ({ address }) => !claimsRow(address & 0xffff) && card.probeRefresh(address & 0xffff).driven !== 0,
  );
  if (row)
    session.fail(
      'refresh',
      row.claim,
      expected,
      `the card drive SD for the row ${formatHex(row.address & 0xffff)}`,
      'row',
    );
  // POST clears that register, so a card may do without -REFRESH. One that has the pin means to use it.
  const hasPin = card.pinModel.inputs.includes('-REFRESH');
  const isRead = ({ space, address }: DataPlace): boolean =>
    space === 'memory' && card.probeRefresh(address).driven !== 0;
  const own = hasPin && !row ? places.find(isRead) : undefined;
  if (own)
    session.warn(
      'refresh',
      own.claim,
      expected,
      'the card take a refresh for a read when the upper address lines select it',
    );
  const pages = hasPin ? 'at any of its addresses' : 'while the refresh page is 0, as POST leaves it';
  if (places.length > 0) session.ledger.pass('refresh', `the card drives no data in a refresh, ${pages}`);
}
