import type { DescMessage, MessageInitShape as Init } from "@bufbuild/protobuf";

/** Plain JavaScript has no types to catch a misspelt field, and an empty request is everything. */
export function checked<I extends DescMessage>(schema: I, request: Init<I>): Init<I> {
  if (typeof request !== "object" || Array.isArray(request)) {
    throw new TypeError('a request is an object, such as { instruments: ["XEMD:IPC *"] }');
  }
  for (const [name, value] of Object.entries(request)) {
    const field = schema.field[name];
    if (!field && !name.startsWith("$")) {
      const known = Object.keys(schema.field).join(", ");
      throw new TypeError(`'${name}' is not a field of ${schema.name}, which has ${known}`);
    }
    if (field?.fieldKind === "list" && value !== undefined && !Array.isArray(value)) {
      throw new TypeError(`'${name}' must be an array`);
    }
  }
  return request;
}
