import type { ModelFault } from '../declarations/model-decorators';
import type { ListDescription, ModelDescription } from '../descriptions/description';
import { isPromise } from '../is-promise';
import { refuseAsync, type Binder, type Binding } from './binding';

type ClassDescription = ListDescription | ModelDescription;

/** Wraps a binder, so that its class's `validate` functions run once all the parts are valid. */
export function withValidators(type: ClassDescription, bind: Binder): Binder {
  if (type.validators.length === 0) return bind;

  return (data, binding) => {
    const faultsBefore = binding.faults.length;
    const value = bind(data, binding);
    if (binding.faults.length > faultsBefore || binding.hasMaxFaults) return value;

    for (const validate of type.validators) {
      const result = validate(value as never);
      if (isPromise(result)) refuseAsync(result, `The validate function of ${type.name}`);

      // The result is nothing, one fault, or a list of faults.
      const faults = ([] as ModelFault[]).concat(result ?? []);
      for (const fault of faults) addFault(type, fault, binding);
    }
    return value;
  };
}

function addFault(type: ClassDescription, fault: ModelFault, binding: Binding): void {
  if (typeof fault === 'string') binding.add('invalid', fault);
  else binding.add('invalid', fault.message, undefined, [wireNameOf(type, fault.path)]);
}

/** A `validate` function names a field by its property, but the client knows its wire name. */
function wireNameOf(type: ClassDescription, property: string): string {
  const fields = type.kind === 'model' ? type.fields : [];
  return fields.find((field) => field.property === property)?.name ?? property;
}
