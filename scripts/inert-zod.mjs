// Stands in for zod in the worker threads' bundle. A model's file holds its options beside its fit, but a thread only
// fits, and building schemas that it never uses would take a third of its start-up.
const inert = new Proxy(() => {}, { get: () => inert, apply: () => inert });

export {
  inert as array,
  inert as boolean,
  inert as enum,
  inert as int,
  inert as literal,
  inert as number,
  inert as record,
  inert as strictObject,
  inert as string,
  inert as union,
  inert as unknown,
};
