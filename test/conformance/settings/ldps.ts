// Its means are Euclidean.
export default { extra: { 'the date line': { variant: 'medoids' }, cosine: { variant: 'medoids' } } };
