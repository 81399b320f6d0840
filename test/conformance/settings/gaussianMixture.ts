// The regularisation is a variance.
export default { options: (k, { unit }) => ({ k, regularization: 1e-6 * unit ** 2 }) };
