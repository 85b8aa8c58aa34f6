// The docs are pages beside the workbench's own, which the build makes from docs/.

/** `page` is as a link in the docs has it, such as `verify.md#timing`. */
export function docsAddress(page: string): string {
  return `manual/docs/${page.replace(/\.md(?=#|$)/, '.html')}`;
}

/** In a tab of its own, so that it can be read beside the work. */
export function openDocs(page: string): void {
  open(docsAddress(page), '_blank', 'noopener');
}
