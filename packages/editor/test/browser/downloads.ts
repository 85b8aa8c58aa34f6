import { Diskette } from '@mca-kit/diskette';
import { describe, it } from 'vitest';
import { DOS_PROGRAM, savedskfOf, telediskOf, zipOf } from '../../../../test/support/containers.ts';
import { edit, eventually } from '../support/workbench.ts';

const card = (id: string, name: string) => `AdapterId ${id}h\r\nAdapterName "${name}"\r\nNumBytes 1\r\n`;

function imageOf(id: string, name: string) {
  const diskette = Diskette.create({ sizeKb: 720 });
  diskette.write(`@${id}.ADF`, Buffer.from(card(id, name)));
  return diskette.bytes;
}

describe('a downloaded diskette', () => {
  it('opens when it is served or dropped, or is named with its tool', async (context) => {
    const { workbench } = await edit(context, { 'served.zip': zipOf({ 'card/@6A01.ADF': card('6A01', 'Served') }) });
    const slots = () => eventually(async () => (await workbench.slots()).join());
    await slots().toBe('Served,,,,,,,');
    await workbench.drop({
      'saved.dsk': savedskfOf(imageOf('6A02', 'Saved')),
      'short.img': imageOf('6A03', 'Short').subarray(0, 8192),
      'sfx.exe': Buffer.concat([DOS_PROGRAM, zipOf({ 'A.IMG': imageOf('6A04', 'A'), 'B.IMG': imageOf('6A05', 'B') })]),
      'opt.td0': telediskOf(card('6A06', 'Teledisk')),
    });
    await workbench.sees('it is a Teledisk image');
    await slots().toBe('Served,Saved,Short,A,B,,,');
  });
});
