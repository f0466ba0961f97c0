import { types } from 'node:util';
import { asynchronous } from '../binding/binding';
import type { CustomDescription } from '../descriptions/description';
import { wireKindOf } from '../descriptions/wire-kind';
import { isPromise } from '../is-promise';
import type { Kind } from './kind';

export const custom: Kind<CustomDescription> = {
  outline: ({ wire }, compiler) => compiler.outline(wire),

  binder(type, compiler) {
    const bindWire = compiler.binder(type.wire);
    return (data, binding) => {
      const count = binding.faults.length;
      const isOwnValue = binding.builtByHand && (binding.withinInstance || !isWireValue(type, data));
      const wire = bindWire(isOwnValue ? toWire(type, data) : data, binding);
      if (binding.faults.length > count) return undefined;
      let value: unknown;
      try {
        value = type.read(wire);
      } catch (error) {
        return binding.add('invalid', hasMessage(error) ? error.message : String(error));
      }
      if (isPromise(value)) throw asynchronous(value, `The read function of ${type.name}`);
      return value;
    };
  },

  writer(type, compiler) {
    const writeWire = compiler.writer(type.wire);
    return (value, writing) => writeWire(type.write(value), writing);
  },
};

/** Whether a converter that knows only the kinds could have made it. Dates, big integers and bytes may still be text. */
function isWireValue(type: CustomDescription, data: unknown): boolean {
  const kind = wireKindOf(type);
  if (kind === 'string' || kind === 'number' || kind === 'boolean') return typeof data === kind;
  return (
    typeof data === 'string' ||
    typeof data === kind ||
    (kind === 'date' ? types.isDate(data) : ArrayBuffer.isView(data))
  );
}

/** What is no value of the type either is left for the wire type to refuse. */
function toWire(type: CustomDescription, data: unknown): unknown {
  try {
    return type.write(data);
  } catch {
    return data;
  }
}

function hasMessage(error: unknown): error is Error {
  return typeof (error as Partial<Error> | null | undefined)?.message === 'string';
}
