import axe from 'axe-core';
import type { Page } from 'playwright-core';

/** axe-core's serious and critical findings in a part of the page, in both themes. Only colours differ in the second. */
export async function accessibilityFaults(page: Page, selector: string) {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  const faults: string[] = [];
  for (const colorScheme of ['dark', 'light'] as const) {
    await page.emulateMedia({ colorScheme });
    await page.locator(`html[data-theme="${colorScheme}"]`).waitFor({ state: 'attached' });
    const runOnly = colorScheme === 'dark' ? ['color-contrast', 'link-in-text-block'] : undefined;
    const found = await page.evaluate(
      async ([selector, runOnly]) => {
        const options = { runOnly, iframes: false, resultTypes: ['violations' as const] };
        const { violations } = await (window as unknown as { axe: typeof axe }).axe.run(selector, options);
        return violations
          .filter(({ impact }) => impact === 'serious' || impact === 'critical')
          .flatMap(({ id, nodes }) =>
            nodes.map(({ target, failureSummary }) => `${id} at ${target}: ${failureSummary}`),
          );
      },
      [selector, runOnly] as const,
    );
    faults.push(...found.map((fault) => `${colorScheme}: ${fault}`));
  }
  return faults;
}
