import type { ModelFault } from '../declarations/model-decorators';
import type { ListDescription, ModelDescription } from '../descriptions/description';
import { isPromise } from '../is-promise';
import { asynchronous, type Binder } from './binding';

/** Adds a class's `validate` functions, which run once each part is valid by itself. */
export function withValidators(type: ListDescription | ModelDescription, binder: Binder): Binder {
  if (type.validators.length === 0) return binder;
  return (data, binding) => {
    const count = binding.faults.length;
    const value = binder(data, binding);
    if (binding.faults.length > count || binding.full) return value;
    for (const validate of type.validators) {
      const result = validate(value as never);
      if (isPromise(result)) throw asynchronous(result, `The validate function of ${type.name}`);
      for (const fault of ([] as ModelFault[]).concat(result ?? [])) {
        if (typeof fault === 'string') binding.add('invalid', fault);
        else binding.add('invalid', fault.message, undefined, [wireName(type, fault.path)]);
      }
    }
    return value;
  };
}

function wireName(type: ListDescription | ModelDescription, path: string): string {
  const fields = type.kind === 'model' ? type.fields : [];
  return fields.find((field) => field.property === path)?.name ?? path;
}
