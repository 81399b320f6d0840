// The built package, as a contender of peer.js.

const massif = await import('massif');

export const givesEveryField = true;

export const run = (inputs, options, call) => massif[call](...inputs, options);
