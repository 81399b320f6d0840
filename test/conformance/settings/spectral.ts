// The usual ten neighbours would link each of six points to all the others.
export default { line: { options: { neighbors: 2 } } };
