import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { type AddressInfo, connect, createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it, onTestFinished, type TestContext } from 'vitest';
import { mca } from '../../../../test/support/mca.ts';
import { needsPosix, needsProgram } from '../../../../test/support/needs.ts';
import { scratch } from '../../../../test/support/scratch.ts';
import { bootDiskette, cardFiles } from '../boot-guest.ts';
import { started, startMca } from './running.ts';

/** Real mode with CS at 07C0h, then 32-bit code whose segment starts at 7C00h. */
const GUEST = `
  jmp 0x7c0:0x20
  times 0x20 - ($ - $$) nop
  mov ax, 0x1234
  mov [0x600], ax
  mov bx, [0x604]
  times 0x40 - ($ - $$) nop
  cli
  lgdt [table]
  mov eax, cr0
  or al, 1
  mov cr0, eax
  jmp 8:0x80
  table: dw 23
  dd table
  dw 0
  dw 0xffff, 0x7c00, 0x9a00, 0x40, 0xffff, 0, 0x9200, 0xcf
  times 0x80 - ($ - $$) nop
  bits 32
  mov eax, 16
  mov ds, eax
  mov dword [0x80000], 0xcafef00d
  spin: cmp byte [0x608], 0
  je spin
  bits 16`;

async function serving(context: TestContext, ...flags: string[]) {
  const cwd = scratch({ 'a.img': bootDiskette(context, GUEST), ...cardFiles('card.ports({ read: () => 0x42 });') });
  const machine = startMca(cwd, 'boot', '.', '--diskette', 'a.img', '--gdb', '0', ...flags);
  const [, port] = await machine.says(/target remote 127\.0\.0\.1:(\d+)\n/);
  return { machine, port: Number(port) };
}

function gdb(context: TestContext, port: number, commands: string) {
  const lines = ['set remotetimeout 60', `target remote 127.0.0.1:${port}`, ...commands.trim().split(/\s*\n\s*/)];
  return started(spawn(needsProgram(context, 'gdb'), ['-nx', '-batch', ...lines.flatMap((line) => ['-ex', line])]));
}

it('serves GDB in real and protected mode, and a stop is no hang', async (context) => {
  needsPosix(context, 'signals');
  needsProgram(context, 'gdb');
  const { machine, port } = await serving(context, '--model-timeout', '2');
  await sleep(2500);
  const client = gdb(
    context,
    port,
    String.raw`
    printf "reset %x %x:%x\n", $pc, $cs, $ip
    break *0x7c20
    continue
    printf "real %x:%x\n", $cs, $ip
    x/i $pc
    stepi
    printf "stepped %x %x\n", $ax, $ip
    set $ax = 0x4321
    set *(short *) 0x604 = 0x5678
    set *(char *) 0x608 = 0
    watch *(short *) 0x600
    rwatch *(char *) 0x605
    continue
    continue
    printf "read %x at %x\n", $bx, $ip
    delete
    monitor in 300
    hbreak *0x7c80
    continue
    set architecture i386
    x/i $pc
    printf "protected %x %x:%x %x\n", $cr0 & 1, $cs, $ip, $cs_base
    set $ds = 8
    awatch *(unsigned *) 0x80000
    continue
    x/wx 0x80000
    delete
    monitor interrupt 3
    echo spinning\n
    continue
    printf "loop %d\n", $ip >= 0x91 && $ip <= 0x98
    set *(char *) 0x608 = 1
    detach`,
  );
  await client.says(/spinning\n/);
  await sleep(1000);
  client.child.kill('SIGINT');
  const { output } = await client.ended;
  for (const wanted of [
    'reset fffffff0 f000:fff0',
    /Breakpoint 1, 0x0*7c20 .*\nreal 7c0:20\n=> 0x7c20:\s+mov +\$0x1234,%ax/,
    'stepped 1234 23',
    /watchpoint 2: .*\n\nOld value = \S+\nNew value = 17185\n0x0*7c26/,
    /read watchpoint 3: .*\n\nValue = 86 /,
    'read 5678 at 2a',
    /^42$/m,
    /Breakpoint 4, 0x0*7c80/,
    /=> 0x7c80:\s+mov +\$0x10,%eax\nprotected 1 8:80 7c00/,
    'Could not write register "ds"',
    /0x80000:\s+0xcafef00d/,
    'received signal SIGINT',
    'loop 1',
    'detached',
  ]) {
    expect(output).toMatch(wanted);
  }
  const result = await machine.ended;
  expect([result.status, result.output]).toEqual([0, expect.stringContaining('The guest halted for good')]);
});

it('outlasts what is not GDB, asks for a damaged packet again, and ends at kill', async (context) => {
  const { machine, port } = await serving(context);
  await once(connect(port, '127.0.0.1').resume().end(), 'close');
  await once(connect(port, '127.0.0.1').resume().end('POST / HTTP/1.1\r\n\r\n$k#6b'), 'close');
  const socket = connect(port, '127.0.0.1').setEncoding('latin1');
  socket.write('$?#00$mzz,1#be$?#3f');
  let heard = '';
  while (!heard.includes('T05')) heard += (await once(socket, 'data'))[0];
  expect(heard).toBe('-++$E01#a6$T05#b9');
  socket.write('$k#6b');
  expect((await machine.ended).output).toContain('The run was ended after 0.00');
});

it('ends at a signal while it waits', async (context) => {
  needsPosix(context, 'signals');
  const { machine } = await serving(context);
  machine.child.kill('SIGTERM');
  expect((await machine.ended).status).toBe(143);
});

it('refuses a busy port before it writes anything', async () => {
  const server = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const [cwd, { port }] = [scratch(), server.address() as AddressInfo];
  const { status, stdout, stderr } = mca(['boot', '--gdb', String(port), '--serial', 'log.txt'], { cwd });
  expect([status, stdout, existsSync(join(cwd, 'log.txt'))]).toEqual([2, '', false]);
  expect(stderr).toContain(`cannot listen for GDB on 127.0.0.1:${port}: another program is using that port`);
});
