import type { Binder, Binding } from '../binding/binding';
import type { Description } from '../descriptions/description';
import type { Compiler } from './kind';

/** The coercer for the items of a schema's list or record. It notes those that don't fit. */
export function screenedCoercer(item: Description, compiler: Compiler): Binder {
  const coerce = compiler.coercer(item);
  const trial = compiler.trial();
  return (data, binding) => {
    const { screening, faults } = binding;
    const known = screening.misfits.length + faults.length;
    const value = coerce(data, binding);
    const isUntouched = screening.misfits.length + faults.length === known;
    if (screening.wantsItem() && isUntouched && !trial.fits(item, value)) screening.misfits.push([...binding.path]);
    return value;
  };
}

/** Whether the rest of the list or record at hand is left out. */
export function cutsShort(binding: Binding): boolean {
  if (!binding.screening.hasEnough) return binding.full;
  binding.screening.cut.push([...binding.path]);
  return true;
}
