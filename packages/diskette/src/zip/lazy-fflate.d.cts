export function loadFflate(): Pick<typeof import('fflate/browser'), 'unzipSync'>;
