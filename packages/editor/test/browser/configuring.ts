import { describe, expect, it } from 'vitest';
import { eventually, staticSite, visit } from '../support/workbench.ts';

const [NETWORK, SCSI, SOUND] = ['Ethernet Adapter', 'SCSI Host Adapter', 'Sound Card'];
const ALL_ENABLED = 'Automatic configuration enables every card';
const SLOT_2_DISABLED = 'Automatic configuration disables slot 2';

describe('configuring', () => {
  it("mends the example's conflict by the solver, Change Configuration, a quick fix and moving cards", async (context) => {
    const workbench = await visit(context, (await staticSite()).url);
    const { page } = workbench;
    await workbench.sees(SLOT_2_DISABLED);
    await eventually(() => workbench.text()).toContain('✕ slot 1 has I/O 300h-31Fh');

    await workbench.press('Solve');
    await workbench.sees('Slot 1: "Data Port" from "280h" to "2C0h"');
    await workbench.press('Apply these settings');
    await workbench.sees(ALL_ENABLED);
    await workbench.press('Forget them');
    await workbench.sees(SLOT_2_DISABLED);

    await workbench.showTab('Setup');
    const field = page.getByRole('option', { name: 'Data Port' });
    const reads = () => eventually(async () => (await field.innerText()).replace(/\s+/g, ' ').trim());
    await reads().toBe('Data Port [280h] *');
    await field.click();
    await page.keyboard.press('F5');
    await reads().toBe('Data Port [Off]');
    for (const key of ['F6', 'F6', 'F10']) await page.keyboard.press(key);
    await reads().toBe('Data Port [2C0h]');
    await workbench.sees(ALL_ENABLED);
    expect(await page.getByText('* Conflicts').count()).toBe(0);

    // 2C0h is 01 in bits 4-3, and card enable is bit 0.
    await workbench.showTab('@6A21.adf');
    await workbench.showTab('POS bits');
    await eventually(() => page.getByRole('region', { name: 'pos[0]' }).innerText()).toContain('09h');
    await workbench.choose('Move slot 1', 'Forget settings');
    await workbench.sees(SLOT_2_DISABLED);

    await page.getByRole('button', { name: /^Slot 2 is disabled/ }).click();
    await page.keyboard.press('Control+.');
    await page.locator('.action-widget').getByText('Offer "2C0h" before "280h" in @6A21.adf').waitFor();
    await page.keyboard.press('Enter');
    await workbench.sees(ALL_ENABLED);
    await workbench.showTab('@6A21.adf');
    await workbench.typeAtEnd('');
    await page.keyboard.press('Control+z');
    await workbench.sees(SLOT_2_DISABLED);

    await page.locator('[data-slot="1"] .face').press('5');
    await eventually(() => workbench.slots()).toEqual(['', SCSI, SOUND, '', NETWORK, '', '', '']);
    await workbench.sees(ALL_ENABLED);
    await eventually(() => page.locator('[data-slot="5"] .face:focus').count()).toBe(1);
    await page.keyboard.press('Delete');
    await page.locator('[data-slot="2"] .card').dragTo(page.locator('[data-slot="3"]'));
    await workbench.choose(/^Slot 8, empty, 16-bit/, NETWORK);
    await eventually(() => workbench.slots()).toEqual(['', SOUND, SCSI, '', '', '', '', NETWORK]);
  });

  it('can be done by keyboard alone', async (context) => {
    const workbench = await visit(context, (await staticSite()).url);
    const press = async (...keys: string[]) => {
      for (const key of keys) await workbench.page.keyboard.press(key);
    };
    const focused = () => eventually(() => workbench.page.evaluate(() => document.activeElement?.textContent));
    await workbench.sees(SLOT_2_DISABLED);

    await press('Control+F6', 'Control+F6');
    await focused().toContain(NETWORK);
    await press('Alt+ArrowDown');
    await workbench.sees(ALL_ENABLED);
    await focused().toContain(NETWORK);
    await press('Alt+ArrowUp');
    await workbench.sees(SLOT_2_DISABLED);

    await press('Control+F6', 'Control+F6', 'Enter');
    await eventually(() => workbench.text()).toContain('blocks slot 2');
    await press('Control+F6', 'Control+F6', 'ArrowRight');
    await focused().toBe('POS bits');
    await press('ArrowRight');
    await workbench.sees('Change Configuration');
    await press('Tab', 'ArrowDown', 'ArrowDown', 'ArrowDown', 'F6', 'F10');
    await workbench.sees(ALL_ENABLED);
    await eventually(() => workbench.text()).toMatch(/"2C0h".*set by hand/);
  });
});
