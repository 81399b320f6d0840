// By default a cluster has five points or more.
export default { line: { options: { minClusterSize: 3 } } };
