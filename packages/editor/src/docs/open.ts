// The docs are pages beside the workbench's own, which the build makes from docs/.
import type { Topic } from '@mca-kit/explain';

/** By the first word of a topic's kind. */
const PAGES: Readonly<Record<string, string>> = {
  config: 'configuration.md',
  verify: 'verify.md#the-checks',
  monitor: 'bus.md#the-monitor',
  ISA: 'isa-bus.md#the-monitor',
  porting: 'porting.md',
  POST: 'firmware.md#error-numbers',
};

export function pageAbout({ id, kind, rule }: Topic): string {
  // The ISA boards' errors are numbered from 9000.
  if (/^9\d{3}$/.test(id)) return 'isa-firmware.md#errors';
  return rule ? `rules.md#${id}` : (PAGES[kind.split(' ')[0]] ?? 'command-line.md');
}

/** `page` is as a link in the docs has it, such as `verify.md#timing`. */
export function docsAddress(page: string): string {
  return `manual/docs/${page.replace(/\.md(?=#|$)/, '.html')}`;
}

/** In a tab of its own, so that it can be read beside the work. */
export function openDocs(page: string): void {
  open(docsAddress(page), '_blank', 'noopener');
}
