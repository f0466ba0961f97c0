// The entry `conneg/xlsx`. The converter's source stands beside CSV's, with which it shares the
// table layer. It has an entry of its own so that importing `conneg` doesn't load its libraries.
export * from '#converters/xlsx';
