// The ISA and EISA machines. The expected texts come from the examples' sources.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ROOT } from '../../../../test/support/mca.ts';
import { edit, eventually, staticSite, visit, type Workbench } from '../support/workbench.ts';

const screen = ({ page }: Workbench) => eventually(() => page.getByLabel('Display and keyboard').textContent());
const pick = ({ page }: Workbench, machine: string) =>
  page.getByLabel('Machine', { exact: true }).first().selectOption(machine);

describe('an ISA machine', () => {
  it('runs the driver that hangs on a Model 80', async (context) => {
    const site = await staticSite();
    const workbench = await visit(context, site.url);
    await workbench.press('Gallery');
    await workbench.press('isa-driver');
    await workbench.press('Dismiss');
    await workbench.sees('Multi-I/O card');
    await workbench.showTab('Jumpers');
    await workbench.sees('I/O 300h-301h');
    await workbench.isAccessible();
    expect(site.requested.filter((name) => /sandbox/.test(name))).toEqual([]);

    await workbench.press('Power on');
    await screen(workbench).toContain('The reading is 0042h');
    await workbench.sees(/^I\/O write 300h/);
    await workbench.sees('-IOW');
    await workbench.press('Save or restore');
    await workbench.sees("Only a PS/2's state can be saved");
    await workbench.page.keyboard.press('Escape');

    await workbench.showTab('Resources');
    await pick(workbench, '8580-071');
    await workbench.showTab('Machine');
    await workbench.press('Restart');
    await workbench.sees(/EOI/);
    await screen(workbench).toMatch(/Measuring\s*$/);
  });

  it("saves a jumper and a switch, verifies the card, and prints the card's line on each board", async (context) => {
    const example = join(ROOT, 'examples/hello-card');
    const names = readdirSync(example).filter((name) => !name.includes('.test.'));
    const files = Object.fromEntries(names.map((name) => [name, readFileSync(join(example, name))]));
    const { folder, workbench } = await edit(context, files, ['system.json']);
    const { page } = workbench;
    await pick(workbench, 'ami-386xt');
    await workbench.showTab('Solver');
    await workbench.sees('The solver is only for Micro Channel.');
    await workbench.press('Show the jumpers');
    await page.getByRole('combobox', { name: 'I/O Address' }).selectOption({ label: '320h' });
    await page.getByLabel('Start at the low speed').check();
    await workbench.sees('I/O 320h-321h');
    await workbench.press('Slots not yet saved to system.json');
    await eventually(() => JSON.parse(readFileSync(join(folder, 'system.json'), 'utf8'))).toMatchObject({
      machine: 'ami-386xt',
      board: { switches: { startSlow: true } },
      slots: { 1: { model: 'card.ts', choices: { 'I/O Address': '320h' } } },
    });
    await page.reload();
    await workbench.press('Verify');
    await workbench.sees('No check failed');
    await workbench.sees('AMI-386XT, by the rules of ISA');
    await workbench.showTab('Bench');
    await workbench.sees('io is 320h-321h');

    for (const machine of ['ami-386xt', 'ami-enterprise', 'intel-82378']) {
      await workbench.showTab('Resources');
      await pick(workbench, machine);
      await workbench.press('Power on');
      await screen(workbench).toContain('Hello from the card');
      await workbench.press('Power off');
    }
  });
});
