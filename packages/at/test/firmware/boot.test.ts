// Systems that know nothing of this firmware boot on it, from a diskette and from the fixed disk.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DisketteMedium } from '@mca-kit/chips';
import type { IsaMachineName } from '@mca-kit/machines';
import { describe, expect, it, type TestContext } from 'vitest';
import { needsFile, needsFreeDos, needsProgram } from '../../../../test/support/needs.ts';
import { scratch } from '../../../../test/support/scratch.ts';
import { IsaMachine, type IsaMachineOptions } from '../../src/machine.ts';
import { diskOf, MODELS, memoryCard, runToText } from './support.ts';

/** Type 1, with one partition from the second track up to the test cylinder. */
const [CYLINDERS, HEADS, SECTORS] = [306, 4, 17];
const PARTITION_SECTORS = (CYLINDERS - 1) * HEADS * SECTORS - SECTORS;
const BOOT_DRIVE = 0x24;
const PARTITION = `disk.img@@${SECTORS * 512}`;

function workshop(context: TestContext, files: Record<string, string | Uint8Array>) {
  const disk = Buffer.alloc(CYLINDERS * HEADS * SECTORS * 512);
  disk.set(readFileSync(needsFile(context, '/usr/lib/syslinux/mbr/mbr.bin', 'syslinux-common')));
  disk.set([0x80, 1, 1, 0, 0x01, HEADS - 1, 0x40 | SECTORS, (CYLINDERS - 2) & 0xff, SECTORS, 0, 0, 0], 0x1be);
  disk.writeUInt32LE(PARTITION_SECTORS, 0x1ca);
  disk.writeUInt16LE(0xaa55, 510);
  const cwd = scratch({ ...files, 'disk.img': disk });
  const run = (command: string) => {
    const [name, ...args] = command.split(' ');
    return execFileSync(needsProgram(context, name, name === 'syslinux' ? name : 'mtools'), args, { cwd }).toString();
  };
  return {
    run,
    format: (options = '') =>
      run(`mformat -i ${PARTITION} -h ${HEADS} -s ${SECTORS} -H ${SECTORS} -T ${PARTITION_SECTORS} ${options}::`),
    write: (name: string, bytes: Uint8Array) => writeFileSync(join(cwd, name), bytes),
    read: (name: string) => new Uint8Array(readFileSync(join(cwd, name))),
  };
}

function bootFrom(model: IsaMachineName, image: Uint8Array, options: IsaMachineOptions = {}) {
  const isDiskette = image.length <= 1440 * 1024;
  const media = isDiskette
    ? { diskettes: [new DisketteMedium(image)] }
    : { fixedDisks: [diskOf(image, HEADS, SECTORS)] };
  return new IsaMachine({ model, ...media, ...options });
}

describe.each(MODELS)('the %s', (model) => {
  it.for(['diskette.img', 'disk.img'])('boots syslinux from %s', (name, context) => {
    const { run, format, read } = workshop(context, { 'syslinux.cfg': `say Read from ${name}\nprompt 1\n` });
    if (name === 'disk.img') format();
    else run('mformat -C -f 1440 -i diskette.img ::');
    run(`mcopy -i ${name === 'disk.img' ? PARTITION : name} syslinux.cfg ::`);
    run(`syslinux --offset ${name === 'disk.img' ? SECTORS * 512 : 0} --install ${name}`);

    // It needs more memory than the 386XT's own card holds. At 6 MHz no cache has to follow that memory.
    const ram = memoryCard(0x260000, new Uint8Array(0x200000), true);
    const machine = bootFrom(
      model,
      read(name),
      model === 'ami-386xt' ? { cards: { 1: ram }, switches: { startSlow: true } } : {},
    );
    runToText(machine, `Read from ${name}\nboot:`, 300);
    expect([machine.post.errors, machine.bus.monitor.findings]).toEqual([[], []]);
  });

  it('boots FreeDOS from a diskette', (context) => {
    const machine = bootFrom(model, new Uint8Array(readFileSync(needsFreeDos(context))));
    runToText(machine, 'for fun.\n\nA:\\>', 90);
    machine.typist.type('dir hello.com\r');
    runToText(machine, '1 file(s)');
    expect(machine.bus.monitor.findings).toEqual([]);
  });

  it('boots FreeDOS from the fixed disk, and writes a file that mtools reads', (context) => {
    const system = readFileSync(needsFreeDos(context));
    const { run, format, read, write } = workshop(context, {
      'system.img': system,
      'sector.bin': system.subarray(0, 512),
      'autoexec.bat': 'echo Written by DOS>c:\\note.txt\r\n',
    });
    format('-B sector.bin ');
    run('mcopy -i system.img ::kernel.sys ::command.com .');
    run(`mcopy -i ${PARTITION} kernel.sys command.com autoexec.bat ::`);
    const image = read('disk.img');
    image[SECTORS * 512 + BOOT_DRIVE] = 0x80;
    const machine = bootFrom(model, image);
    runToText(machine, 'note.txt\n\nC:\\>', 90);
    write('disk.img', image);
    expect(run(`mtype -i ${PARTITION} ::note.txt`)).toBe('Written by DOS\r\n');
  });
});
