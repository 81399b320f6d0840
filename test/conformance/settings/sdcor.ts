// By default a core point has four points within its radius.
export default { few: ({ radius }) => ({ minPoints: 2, radius: 2 * radius }) };
