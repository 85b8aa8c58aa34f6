// A check that could not have failed is no pass. For a card made with defineAdapter, many could not.
import { quote } from '@mca-kit/sim';
import type { Authorship } from '../adapter/authorship.ts';
import type { ClaimKind } from '../adapter/claims.ts';
import type { CheckId, CheckResult } from '../verify/report.ts';
import type { VerifyScript } from '../verify/script.ts';
import type { Basis, JudgedCheck } from './verdict.ts';

type Doubt = readonly [basis: Basis, why: string];

const BY_THE_KIT: Doubt = ['kit', 'defineAdapter does this for the model'];

const NOUNS: Record<ClaimKind, string> = { io: 'ports', mem: 'memory', irq: 'IRQ', arb: 'arbitration level' };

/** Takes back the passes that the model's own code had no part in. What failed stays as it is. */
export function withEarnedPasses(
  checks: readonly CheckResult[],
  authorship: Authorship,
  script: VerifyScript = {},
): JudgedCheck[] {
  const hasCompeted = checks.some(({ id, status }) => id === 'arb-release' && status !== 'not-tested');
  return checks.map((check) => {
    const doubt = check.status === 'pass' && doubtAbout(check.id, authorship, script, hasCompeted);
    if (!doubt) return check;
    const [basis, why] = doubt;
    const message = `${basis === 'follows-adf' ? 'follows the ADF' : 'not tested'}: ${why}`;
    return { ...check, status: 'not-tested', basis, message };
  });
}

function doubtAbout(id: CheckId, authorship: Authorship, script: VerifyScript, hasCompeted: boolean): Doubt | false {
  const { own } = authorship;
  switch (id) {
    case 'id':
      return !own.has('id') && ['follows-adf', 'the model takes its ID from the ADF; set card.id'];
    case 'io-decode':
      return doubtAboutClaims('io', authorship);
    case 'memory-decode':
      return doubtAboutClaims('mem', authorship);
    case 'irq-level':
      return doubtAboutClaims('irq', authorship);
    case 'arb-level':
      return doubtAboutClaims('arb', authorship);
    case 'dma-channel':
      return doubtAboutClaims('arb', authorship);
    case 'chrdy':
    case 'iochrdy':
      return !own.has('wait') && ['no-subject', 'the model has no waitNs'];
    case 'pos-readback':
      return !own.has('readback') && BY_THE_KIT;
    case 'fairness':
      return !own.has('fairness') && BY_THE_KIT;
    case 'burst':
    case 'master-tenure':
      return !own.has('bus-master') && BY_THE_KIT;
    case 'channel-check':
      return !script.channelCheck && BY_THE_KIT;
    // Such a card can trip the monitor only through the way in which it asks for the channel.
    case 'protocol':
      return !hasCompeted && BY_THE_KIT;
    case 'byte-lanes':
    case 'dma-count':
    case 'option-rom':
    case 'irq-hold':
    case 'irq-latch':
    case 'arb-release':
    case 'jumpers':
    case 'io-alias':
    case 'bus-width':
    case 'irq-edge':
    case 'dma-transfer':
      return false;
    default:
      return BY_THE_KIT;
  }
}

function doubtAboutClaims(kind: ClaimKind, authorship: Authorship): Doubt | false {
  const noun = NOUNS[kind];
  const parts = authorship.parts.filter((part) => part.kind === kind);
  if (parts.length === 0) return ['no-subject', `neither the ADF nor the model has any ${noun}`];
  const following = parts.filter(({ followsAdf }) => followsAdf);
  if (following.length > 0) {
    const tested = following.every(({ hasSize }) => hasSize) ? ', so only the size was tested' : '';
    const options = kind === 'io' || kind === 'mem' ? '"base" or "decode"' : '"level"';
    const what = following.length < parts.length ? `some of its ${noun}` : `its ${noun}`;
    return ['follows-adf', `the model takes ${what} from the ADF${tested}; make ${options} from card.pos`];
  }
  const asked = [...authorship.askedItems].find(({ choices }) => choices.some((choice) => choice[kind].length > 0));
  if (!asked) return false;
  return ['follows-adf', `card.choice takes the bits of ${quote(asked.prompt)} from the ADF; read card.pos`];
}
