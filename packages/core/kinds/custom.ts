import { types } from 'node:util';
import type { CustomDescription } from '../descriptions/description';
import { wireKindOf } from '../descriptions/wire-kind';
import type { Kind } from './kind';

export const custom: Kind<CustomDescription> = {
  binder(type, compiler) {
    const bindWire = compiler.binder(type.wire);
    return (data, binding) => {
      const count = binding.faults.length;
      const isOwnValue =
        binding.withinInstance || (binding.builtByHand && !isWireValue(type, data));
      const wire = bindWire(isOwnValue ? toWire(type, data) : data, binding);
      if (binding.faults.length > count) return undefined;
      return binding.attempt(`The read function of ${type.name}`, (each) => type.read(each), wire);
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
