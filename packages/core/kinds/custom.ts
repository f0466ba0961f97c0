import { types } from 'node:util';
import type { CustomDescription } from '../descriptions/description';
import { wireKindOf } from '../descriptions/wire-kind';
import type { Kind } from './kind';

/** A `customType`: a value such as `Money`, which travels as a wire value such as a string. */
export const custom: Kind<CustomDescription> = {
  binder(type, compiler) {
    const bindWireValue = compiler.binder(type.wire);
    const read = (wireValue: unknown): unknown => type.read(wireValue);
    const readName = `The read function of ${type.name}`;

    return (data, binding) => {
      const faultsBefore = binding.faults.length;
      // A user's code may hand in the custom value itself. It is validated as its wire value.
      const isCustomValue =
        binding.isInUserValue || (binding.isConverterResult && !isWireValue(type, data));
      const wireValue = bindWireValue(isCustomValue ? toWireValue(type, data) : data, binding);
      if (binding.faults.length > faultsBefore) return undefined;

      return binding.callUserFunction(readName, read, wireValue);
    };
  },

  writer(type, compiler) {
    const writeWireValue = compiler.writer(type.wire);
    return (value, writing) => writeWireValue(type.write(value), writing);
  },
};

/** Whether the data is what a converter makes when it knows only the wire type. */
function isWireValue(type: CustomDescription, data: unknown): boolean {
  const kind = wireKindOf(type);
  if (kind === 'string' || kind === 'number' || kind === 'boolean') return typeof data === kind;

  // Dates, big integers and bytes may still be text.
  if (typeof data === 'string' || typeof data === kind) return true;
  return kind === 'date' ? types.isDate(data) : ArrayBuffer.isView(data);
}

function toWireValue(type: CustomDescription, data: unknown): unknown {
  try {
    return type.write(data);
  } catch {
    // The data is no custom value after all. The wire type's binder reports the fault.
    return data;
  }
}
