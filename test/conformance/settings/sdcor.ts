// By default a core point has four points within its radius.
export default { line: { options: { minPoints: 2, radius: 3 } } };
