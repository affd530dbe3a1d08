import type { Run } from '../../executor/state/run';
import { inputPlanOf } from '../../plan/input-plan';
import { withKeys } from '../../support/records';
import type { Catalog } from '../catalog';

/**
 * Input must not stand in for a write or for trusted data in an invoked case either, which is judged when it is
 * invoked, perhaps on another worker. So the start record says where a value came from, but only for the keys about
 * which one of `useCases` would ask.
 */
export function keepOriginsForInvokes(
  { provenance }: Run,
  context: object | undefined,
  catalog: Catalog,
): void {
  const plans = [...catalog.listings.values()].map(({ plan }) => inputPlanOf(plan));
  // The object is not stored, so its getters are read now.
  if (context) for (const plan of plans) provenance.trust(context, plan);

  const renamed = plans.flatMap(({ fieldNames, readerNames }) => [...fieldNames, ...readerNames]);
  const isDeclared = (key: string): boolean =>
    plans.some(({ declared, lateKeys }) => declared.has(key) || lateKeys.has(key)) ||
    renamed.some(([, names]) => names.includes(key));
  const isReplaceable = (key: string): boolean =>
    plans.some((plan) => (provenance.trustedKeyFor(key, plan) ?? key) !== key);

  provenance.kept = provenance.kept?.filter(([key]) => plans.some((plan) => !provenance.mayKeep(key, plan)));
  provenance.sent = withKeys(provenance.sent, isReplaceable);
  provenance.trusted = withKeys(provenance.trusted, isDeclared);
}
