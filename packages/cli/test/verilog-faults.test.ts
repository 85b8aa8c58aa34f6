// Faults that only a design with pins can have. What each breaks is in the Model 80 Technical Reference, as named.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { mca } from '../../../test/support/mca.ts';
import { scratch } from '../../../test/support/scratch.ts';

const STREAMER = join(import.meta.dirname, 'fixtures/streamer');

function verifyEdited(before = '', after = '') {
  const files = Object.fromEntries(
    readdirSync(STREAMER).map((name) => [name, readFileSync(join(STREAMER, name), 'utf8')]),
  );
  expect(files['streamer.v']).toContain(before);
  const cwd = scratch({ ...files, 'streamer.v': files['streamer.v'].replace(before, after) });
  return JSON.parse(mca(['verify', '.', '--format', 'json', '--no-waveforms'], { cwd }).stdout).checks;
}

it('passes the good card in every check', () => {
  const checks = verifyEdited();
  expect(checks.filter(({ status }) => status !== 'pass')).toEqual([]);
  expect(checks.map(({ id }) => id)).toEqual(
    expect.arrayContaining(['corners', 'byte-lanes', 'dma-count', 'fairness']),
  );
});

// biome-ignore format: a table
const FAULTS = [
  ['does not latch the address (T9)', 'pos[8*offset[2:0]', 'pos[8*a[2:0]', 'timing fail', 'was driven in time, but then changed'],
  ['keeps its interrupt and its DMA request through a reset', 'word, asking, pending} <= 0;',
    "word} <= 0; if (pending === 1'bx) {asking, pending} <= 0;", 'reset warn', 'saw IRQ 3 once enabled again'],
  ["takes other slots' setup", 'if (offset[2:0] == 5 && d[7]) no_check <= 1;',
    "if (offset[2:0] == 5 && d[7]) no_check <= 1; end else if (writing && offset == 11'h103 && d[7:0] != 0) begin pos3 <= d[7:0];",
    'pos-readback fail', "port 103h to ignore a write while the card's -CD SETUP is inactive"],
  ["raises -CHCK at POST's write to port 105h", ' && d[7]) no_check <= 1;', ') no_check <= d[7];', 'channel-check fail',
    "the 0 that IBM's POST writes to bit 7"],
  ['gates only its first IRQ with card enable', 'irq15_n = enabled && ', 'irq15_n = ', 'disabled fail', 'drove -IRQ15'],
  ['answers both cycles of a DMA transfer', 'at_dma   = won && !m_io', 'at_dma = won', 'memory-decode fail', 'memory 80000h'],
  ['gives no feedback in writes', '!(at_ports || at_rom', '!(at_ports && s0_n || at_rom', 'timing fail', 'does it wait for the status'],
  ['gives no feedback in DMA (Figure 2-52)', 'at_rom || at_dma);', 'at_rom);', 'feedback warn', 'in the DMA transfers'],
  ['waits too long in writes alone', 'waited < 12', 'waited < 60', 'chrdy fail', 'at port 1340h'],
  ['asks for its wait after -CMD (T27)', 'slow_write && cmd_n || slow_command && ', 'slow_command && waited > 0 && ',
    'timing fail', 'too late to extend the cycle'],
  ['does not withdraw ARB0 (Figure 2-43)', '!lost[3:1]', '!lost[3:2]', 'arb-contest fail',
    'level 6 to withdraw before level 5; saw ARB3-ARB0 settle at 0100'],
  ['takes the transfer of the winner', 'at_dma   = won &&', 'at_dma = competing && !arb_gnt &&', 'arb-contest fail', 'saw it answer one'],
  ['ignores -PREEMPT (T40)', ' && !yielding && tc_n', ' && tc_n', 'burst fail', 'level 6 still held the channel'],
  ['is never fair', "=== 1'b0 && pos3[4]", "=== 1'b0 && 0", 'fairness fail', 'win again while a rival waited'],
  ['joins an arbitration late', 'always @(posedge arb_gnt or posedge chreset) competing',
    'always @* if (arb_gnt || chreset) competing', 'protocol fail', 'in the middle of an arbitration'],
  ['bursts before the grant', 'burst_n   = won &&', 'burst_n = (won || competing && arb_gnt) &&', 'protocol fail', '-BURST without the grant'],
  ['holds -PREEMPT when granted (T42)', 'request && !won ?', 'request ?', 'timing fail', 'T42'],
  ['drives data before -CMD', 'reading && !cmd_n', 'reading', 'protocol fail', 'drove D before the command'],
  ['claims 16 bits at every port', 'ds16_n  = !(at_ports || at_dma)', 'ds16_n = m_io || !setup_n || !enabled', 'protocol fail', 'stray-data-size'],
];

it.for(FAULTS)('catches a card that %s', ([, before, after, verdict, message]) => {
  const faulted = verifyEdited(before, after).filter(({ faults }) => faults.length > 0);
  expect(faulted.map(({ id, status }) => `${id} ${status}`).join(', ')).toBe(verdict);
  expect(faulted[0].message).toContain(message);
});
