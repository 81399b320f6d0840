// The smallest ball that Ripley's K tests holds ten points.
export default { few: ({ k }) => ({ k, radii: 'ks' }) };
