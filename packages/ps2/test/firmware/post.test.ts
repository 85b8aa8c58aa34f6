import { DisketteMedium } from '@mca-kit/chips';
import { describe, expect, it } from 'vitest';
import { assemble } from '../../../../test/support/nasm.ts';
import { Machine } from '../../src/machine.ts';
import { Guest, numberedImage, optionRom, powerOn, settle, storedConfiguration, TestCard } from './support.ts';

const MB = 1 << 20;

function outcome(machine: Machine) {
  return [machine.post.stage, ...machine.post.errors];
}

function pressAndSettle(machine: Machine, ...keys: Parameters<Machine['typist']['press']>) {
  machine.post.stage = undefined;
  machine.typist.press(...keys);
  return settle(machine);
}

function ramCard(startMb: number, sizeMb: number, writeMask = 0xff) {
  return new TestCard(0xfcff, { start: startMb * MB, bytes: new Uint8Array(sizeMb * MB), writeMask });
}

const PRINT = `
print:  cs lodsb
        mov ah, 0Eh
        int 10h
        cmp al, 10
        jne print
        ret`;

describe('POST', () => {
  it.each([
    ['8580-041', 1, 384, 'Model 80', 1024],
    ['8580-071', 2, 1408, 'Model 80', 2048],
    ['8580-111', 2, 1280, 'Model 80 Type 2', 1920],
    ['8580-111', 4, 3328, 'Model 80 Type 2', 3968],
    ['8565', 2, 1280, 'Model 65 SX', 1920],
    ['8565', 5, 4352, 'Model 65 SX', 4992],
  ] as const)('passes on an %s with %i MB', (model, memoryMb, extendedKb, title, totalKb) => {
    const machine = powerOn({ model, memoryMb, cmos: storedConfiguration({ extendedKb }) });
    expect(machine.screenText().split('\n')).toEqual([
      `mca-kit system firmware, ${title}`,
      `${totalKb} KB OK`,
      'Nothing to boot. Insert a diskette and press F1.',
    ]);
    expect(outcome(machine)).toEqual(['nothingToBoot']);
    expect(machine.channel.monitor.findings).toEqual([]);
  });

  it('shows a lost battery until a configuration is stored, and goes on after F1 only', () => {
    const machine = powerOn({ cmos: undefined });
    expect(outcome(machine)).toEqual(['waitingForF1', 161, 162, 163]);
    machine.restart();
    expect(outcome(settle(machine))).toEqual(['waitingForF1', 161, 162, 163]);
    machine.typist.type('x\r');
    machine.run(1);
    expect(machine.post.stage).toBe('waitingForF1');
    expect(pressAndSettle(machine, 'F1').post.stage).toBe('nothingToBoot');
  });

  it.each([
    ['rtc', 0x31],
    ['extension', 0x160],
  ] as const)('shows 162 and enables no card if %s byte %i is damaged', (part, offset) => {
    const cmos = storedConfiguration({ slots: { 2: [0x6a10, 0x01] } });
    cmos[part][offset] ^= 0x10;
    const card = new TestCard(0x6a10);
    const machine = powerOn({ cmos, cards: { 2: card } });
    expect([outcome(machine), machine.cmos.rtc[0x0e], card.setupWrites]).toEqual([['waitingForF1', 162], 0x40, []]);
  });

  it('shows 162 for a drive that the CMOS does not list', () => {
    const machine = powerOn({ diskettes: [undefined, undefined] });
    expect([outcome(machine), machine.cmos.rtc[0x0e]]).toEqual([['waitingForF1', 162], 0x20]);
  });

  it('shows 163 for a time that cannot be', (context) => {
    const guest = new Guest(context);
    guest.int(0x1a, { ax: 0x0300, cx: 0x2500 });
    expect(outcome(pressAndSettle(guest.machine, 'ControlLeft', 'AltLeft', 'Delete'))).toEqual(['waitingForF1', 163]);
  });

  it('shows 164 for another memory size, and stores what it found', () => {
    const machine = powerOn({ cmos: storedConfiguration({ extendedKb: 384 }) });
    expect(outcome(machine)).toEqual(['waitingForF1', 164]);
    expect([...machine.cmos.rtc.subarray(0x35, 0x37)]).toEqual([0x80, 0x05]);
  });

  it('shows 165 for a moved card, and still sets up the one that stayed', () => {
    const [moved, stayed] = [new TestCard(0x5085), new TestCard(0x6a10)];
    const cmos = storedConfiguration({ slots: { 1: [0x5085, 0x01], 8: [0x6a10, 0x03] } });
    const machine = powerOn({ cmos, cards: { 3: moved, 8: stayed } });
    expect([outcome(machine), moved.enabled, stayed.enabled]).toEqual([['waitingForF1', 165], false, true]);
    expect(machine.screenText()).toContain(
      '165 The adapters have changed\n    Slot 1: found no card, expected 5085\n    Slot 3: found 5085, expected no card',
    );
  });

  it.each([
    [[0x05], '6=0 7=0 2=4 3=0 4=0 5=0 2=5'],
    [[0xff, 1, 2, 3, 4, 5], '6=0 7=0 2=254 3=1 4=2 5=3 2=255'],
    [[0x02, 7], '6=0 7=0 2=2 3=7 4=0 5=0 2=2'],
    [[], '6=0 7=0 2=0 3=0 4=0 5=0 2=0'],
  ])("writes POS bytes %j as IBM's POST does", (pos, writes) => {
    const card = new TestCard(0x6a10);
    powerOn({ cmos: storedConfiguration({ slots: { 5: [0x6a10, ...pos] } }), cards: { 5: card } });
    expect(card.setupWrites.map((write) => write.join('=')).join(' ')).toBe(writes);
  });

  it("also sets bit 7 of POS 5 before and after, as IBM's POST does on the Type 2", () => {
    const card = new TestCard(0x6a10);
    const cmos = storedConfiguration({ slots: { 5: [0x6a10, 1, 0, 0, 5] }, extendedKb: 1280 });
    powerOn({ model: '8580-111', cmos, cards: { 5: card } });
    expect(card.setupWrites.map((write) => write.join('=')).join(' ')).toBe('5=128 6=0 7=0 2=0 3=0 4=0 5=5 2=1 5=133');
  });

  it.each(['8565', '8580-111'] as const)('runs from a copy of the ROM on the %s', (model) => {
    const machine = powerOn({ model, cmos: storedConfiguration({ extendedKb: 1280 }) });
    machine.channel.writeIo(0x94, 0x7f);
    const romOn = model === '8565' ? machine.channel.readIo(0x105) & 0x10 : machine.channel.readIo(0xe1) & 0x02;
    const [copy, rom] = [0xe0000, 2 ** machine.description.addressBits - 0x20000].map((address) =>
      Buffer.from(machine.readMemory(address, 0x20000)),
    );
    expect([romOn, copy.equals(rom)]).toEqual([0, true]);
  });

  it.each([
    [0.95, ['nothingToBoot'], true],
    [1.3, ['waitingForF1', 166], false],
  ])('waits a second for a card that is ready after %f s', (seconds, expected, enabled) => {
    const card = Object.assign(new TestCard(0x6a10), { ready: false });
    const machine = new Machine({ cmos: storedConfiguration({ slots: { 1: [0x6a10, 1] } }), cards: { 1: card } });
    machine.run(5, () => machine.post.stage === 'slot');
    machine.clock.alarm(() => Object.assign(card, { ready: true })).fireInNs(seconds * 1e9);
    expect([outcome(settle(machine)), card.enabled]).toEqual([expected, enabled]);
  });

  it.each([
    ['8580-071', 4, 1024 + 4096 + 384],
    ['8580-071', 14, 15 * 1024],
    ['8580-071', 18, 19 * 1024],
    ['8565', 4, 1024 + 4096],
    ['8565', 14, 15 * 1024 - 128],
  ] as const)('counts, on an %s, a card with %i MB', (model, sizeMb, extendedKb) => {
    const cmos = storedConfiguration({ slots: { 1: [0xfcff, 1] }, extendedKb });
    const machine = powerOn({ model, cmos, cards: { 1: ramCard(2, sizeMb) } });
    expect(outcome(machine), machine.screenText()).toEqual(['nothingToBoot']);
    expect(machine.seconds).toBeLessThan(2);
  });

  it('shows 201 for memory with a stuck bit', () => {
    const cmos = storedConfiguration({ slots: { 1: [0xfcff, 1] }, extendedKb: 1024 });
    const machine = powerOn({ cmos, cards: { 1: ramCard(2, 1, 0xef) } });
    expect(outcome(machine)).toEqual(['waitingForF1', 201]);
    expect(machine.screenText()).toContain('201 Memory error in the 64 KB at 00200000h');
  });

  it('calls option ROMs in address order and keeps their text, but not one with a wrong sum', (context) => {
    const romCard = (start: number, text: string, damage = 0) => {
      const bytes = optionRom(
        context,
        `mov si, text\ncall print\nxor bx, bx\nmov ds, bx\nstd\nretf\n${PRINT}\ntext: db "${text}", 13, 10`,
      );
      bytes[500] += damage;
      return new TestCard(0x6a10, { start, bytes });
    };
    const cards = { 1: romCard(0xdf800, 'last'), 2: romCard(0xc0000, 'first'), 3: romCard(0xc8800, 'damaged', 1) };
    const slots = { 1: [0x6a10, 1], 2: [0x6a10, 1], 3: [0x6a10, 1] };
    const machine = powerOn({ cmos: storedConfiguration({ slots }), cards });
    expect(machine.screenText().split('\n').slice(2)).toEqual([
      'first',
      '114 Wrong checksum in the option ROM at C8800h',
      'last',
      'Press F1 to continue.',
    ]);
  });

  it('places the serial and parallel ports as the CMOS says', (context) => {
    const guest = new Guest(context, { cmos: storedConfiguration({ boardPos: 0xb7 }) });
    expect(guest.words(0x400, 7)).toEqual([0x2f8, 0, 0, 0, 0x378, 0, 0]);
  });

  it('ends although an option ROM has masked the timer', (context) => {
    const bytes = optionRom(context, 'in al, 21h\nor al, 1\nout 21h, al\nretf');
    const card = new TestCard(0x6a10, { start: 0xc8000, bytes });
    const machine = powerOn({ cmos: storedConfiguration({ slots: { 1: [0x6a10, 1] } }), cards: { 1: card } });
    expect(outcome(machine)).toEqual(['nothingToBoot']);
  });

  it('resets the channel and starts again on Ctrl-Alt-Del', () => {
    const card = new TestCard(0x6a10);
    const machine = powerOn({ cmos: storedConfiguration({ slots: { 1: [0x6a10, 1] } }), cards: { 1: card } });
    const resets = card.resets;
    expect(outcome(pressAndSettle(machine, 'ControlLeft', 'AltRight', 'NumpadDecimal'))).toEqual(['nothingToBoot']);
    expect([card.resets - resets, card.enabled, machine.channel.monitor.findings]).toEqual([1, true, []]);
  });

  it.each([
    ['ok\r', 'nothingToBoot'],
    ['o\roka\rok\r', 'nothingToBoot'],
    ['\rko\rno\r', 'halted'],
  ])('takes %j at the password prompt', (text, stage) => {
    const cmos = storedConfiguration();
    cmos.rtc.set([0x18, 0x25], 0x38);
    const machine = powerOn({ cmos });
    expect(machine.post.stage).toBe('password');
    machine.typist.type(text);
    machine.run(2);
    expect([machine.post.stage, machine.channel.readIo(0x92, 1) & 0x08]).toEqual([stage, stage === 'halted' ? 0 : 8]);
  });
});

describe('booting', () => {
  const REPORT_DRIVE = 'org 7C00h\nmov [500h], dl\ninc byte [501h]\ncli\nhlt';

  /** Drive 80h, whose first sector reports DL and is signed as given. */
  function fixedDisk(context: Parameters<typeof optionRom>[0], signature: number) {
    const bytes = optionRom(
      context,
      `       push 0
              pop ds
              mov word [4 * 13h], disk
              mov [4 * 13h + 2], cs
              retf
      disk:   cmp dl, 80h
              je fixed
              int 40h
              retf 2
      fixed:  mov dword [es:bx], 05001688h       ; mov [500h], dl
              mov word [es:bx + 4], 0F4FAh       ; cli, hlt
              mov word [es:bx + 510], ${signature}
              xor ah, ah
              retf 2`,
    );
    const cards = { 1: new TestCard(0xddff, { start: 0xc8000, bytes }) };
    return { cards, cmos: storedConfiguration({ slots: { 1: [0xddff, 1] } }) };
  }

  function bootedFrom(machine: Machine) {
    machine.run(0.01);
    return machine.post.stage === 'booting' ? machine.memory.read(0x500) : undefined;
  }

  it('prefers the diskette, even one with no signature', (context) => {
    const diskettes = [new DisketteMedium(numberedImage(720, assemble(context, REPORT_DRIVE)))];
    const machine = powerOn({ ...fixedDisk(context, 0xaa55), diskettes });
    expect([bootedFrom(machine), machine.memory.read(0x501)]).toEqual([0x00, 1]);
  });

  it('goes on to the fixed disk if the drive is empty or the diskette blank', (context) => {
    const drives = [undefined, new DisketteMedium(new Uint8Array(1440 * 1024).fill(0xf6))];
    const booted = drives.map((medium) => bootedFrom(powerOn({ ...fixedDisk(context, 0xaa55), diskettes: [medium] })));
    expect(booted).toEqual([0x80, 0x80]);
  });

  it('does not run a fixed disk with no signature, and tries again after F1', (context) => {
    const machine = powerOn(fixedDisk(context, 0));
    expect(machine.post.stage).toBe('nothingToBoot');
    machine.drives[0].insert(new DisketteMedium(numberedImage(1440, assemble(context, REPORT_DRIVE))));
    expect([bootedFrom(pressAndSettle(machine, 'F1')), machine.memory.read(0x501)]).toEqual([0x00, 1]);
  });
});
