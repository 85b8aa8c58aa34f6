/** Safari reads the address some time after the click. */
const REVOKE_AFTER_MS = 60_000;

export function download(name: string, content: Uint8Array | string): void {
  const part = typeof content === 'string' ? content : content.slice();
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([part], { type: 'application/octet-stream' }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), REVOKE_AFTER_MS);
}

/** Shows the browser's file picker. It never resolves if the user cancels. */
export function pickFiles(multiple: boolean): Promise<File[]> {
  const input = document.createElement('input');
  input.type = 'file';
  input.multiple = multiple;
  input.click();
  return new Promise((resolve) => input.addEventListener('change', () => resolve([...(input.files ?? [])])));
}
