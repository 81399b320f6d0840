// With a sample of all points, `order` and `height` would be taken for fields with an entry for each row.
export default { options: (k) => ({ k, sampleSize: 80 }) };
