import type { RuleName } from '@mca-kit/mca-bus';
import type { CheckId } from './report.ts';

export type MonitorCheck = { readonly id: CheckId; readonly expected: string } | 'judged-elsewhere';

const READY_IN_TIME: MonitorCheck = { id: 'chrdy', expected: 'CD CHRDY back within 3.0 us (3.5 us at the very most)' };

/** The check that each of the protocol monitor's rules belongs to. Any other rule belongs to `protocol`. */
export const MONITOR_CHECKS: Partial<Record<RuleName, MonitorCheck>> = {
  'disabled-card-active': { id: 'disabled', expected: 'silence while card enable (bit 0 of port 102h) is clear' },
  'feedback-in-setup': { id: 'setup-feedback', expected: 'no -CD SFDBK while -CD SETUP is active' },
  'chrdy-long': READY_IN_TIME,
  'chrdy-timeout': READY_IN_TIME,
  'wrong-lane': {
    id: 'byte-lanes',
    expected: 'data only on the lanes that the size announces, and -CD DS 16 with -CD DS 32',
  },
  'reserved-status': { id: 'status-decode', expected: 'no read unless -S1 is active and -S0 is not' },
  'driven-in-reset': { id: 'reset', expected: 'every driver off while CHRESET is active' },
  'burst-timeout': { id: 'burst', expected: '-BURST released within 7.8 us of -PREEMPT' },
  // The sweep reports every stray answer, whether or not the bench has a device of its own there.
  'address-conflict': 'judged-elsewhere',
  // Only the ADF can tell whether fairness was turned off on purpose.
  'fairness-ignored': 'judged-elsewhere',
};
