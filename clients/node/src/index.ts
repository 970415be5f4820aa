/** The client of Lonja. Start at {@link Client}. */
export { Client } from "./client.js";
export { continuous, type Defined, merged, type SpreadOptions, spread } from "./cross.js";
export * from "./gen/api.js";
export { type ClientOptions, LonjaError, type Tls } from "./servers.js";
export type { Subscription } from "./subscription.js";
export { decimal, type Numeric, price, size, timeNs } from "./values.js";
