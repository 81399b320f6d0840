// By default a cluster has five points or more, and all points together are none.
export default { few: ({ k }) => ({ minClusterSize: 2, allowSingleCluster: k === 1 }) };
