import { explain } from '../docs/rule-name.tsx';
import { monaco } from './api.ts';

const SCHEME = 'explain';

/** A marker's code, as a link to its explanation. */
export function ruleLink(name: string): monaco.editor.IMarkerData['code'] {
  return { value: name, target: monaco.Uri.from({ scheme: SCHEME, path: name }) };
}

export function followRuleLinks(): void {
  monaco.editor.registerLinkOpener({
    open({ scheme, path }) {
      if (scheme === SCHEME) explain(path);
      return scheme === SCHEME;
    },
  });
}
