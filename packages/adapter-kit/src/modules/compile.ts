import { transform } from 'sucrase';
import { ModelError } from './host.ts';

/** Turns a TypeScript or JavaScript module into the body of a CommonJS one. Every line keeps its number. */
export async function compileModule(text: string, file: string): Promise<string> {
  const typed = /ts$/i.test(file);
  try {
    const { code } = transform(text.replace(/^#!.*/, ''), {
      transforms: typed ? ['typescript', 'imports'] : ['imports'],
      disableESTransforms: true,
    });
    return code.replace(/\bimport\.meta\b/g, '__importMeta');
  } catch (error) {
    const { describeSyntaxError } = await import('./syntax-error.ts');
    throw new ModelError(`${file}${describeSyntaxError(text, typed) ?? `: ${(error as Error).message}`}`);
  }
}
