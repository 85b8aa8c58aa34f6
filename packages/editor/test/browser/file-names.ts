import { Diskette } from '@mca-kit/diskette';
import { describe, it } from 'vitest';
import { eventually, staticSite, visit } from '../support/workbench.ts';

const card = (id: string, name: string) => `AdapterId ${id}h\r\nAdapterName "${name}"\r\nNumBytes 1\r\n`;

describe('the case of a file name', () => {
  it('counts for nothing in a system.json, on a diskette or in the name of a new ADF', async (context) => {
    const workbench = await visit(context, (await staticSite()).url);
    const slots = () => eventually(async () => (await workbench.slots()).join());
    await workbench.sees('SCSI Host Adapter');
    const system = { slots: { 3: { adf: 'cards/Early.adf' }, 5: { id: '6A00' }, 7: { adf: 'LATE.ADF' } } };
    await workbench.drop({ 'SYSTEM.JSON': JSON.stringify(system), 'EARLY.ADF': card('6A03', 'Early') });
    await slots().toMatch(/^,,Early,/);
    await workbench.drop({ '@6a00.adf': card('6A00', 'By ID'), 'late.adf': card('6A07', 'Late') });
    await slots().toBe(',,Early,,By ID,,Late,');

    const diskette = Diskette.create();
    diskette.write('@6A02.ADF', Buffer.from(card('6A02', 'Option')), new Date());
    await workbench.drop({ 'OPTION.IMG': diskette.bytes });
    await slots().toBe('Option,,Early,,By ID,,Late,');

    await workbench.choose('File actions', 'New ADF in this machine');
    await workbench.showTab('@6A01.ADF');
    await workbench.drop({ '@6A00.ADF': card('6A00', 'Twin') });
    await slots().toContain('Twin');
    await workbench.choose('Download', 'Option Diskette');
    await workbench.sees('@6a00.adf and @6A00.ADF would both be @6A00.ADF');
  });
});
