// The peers that several jobs share. Their settings are in their scripts.

import { homedir } from 'node:os';
import { join } from 'node:path';
import type { Peer } from './job.ts';

const sklearn = (script: string): Peer => ({ name: 'scikit-learn', script, packages: ['python3-sklearn'] });
const faiss = (script: string): Peer => ({ name: 'faiss', script, packages: ['python3-faiss'] });

export const SCIPY_NEIGHBORS: Peer = { name: 'scipy', script: 'ckdtree.py', packages: ['python3-scipy'] };
export const NANOFLANN: Peer = {
  name: 'nanoflann',
  script: 'nanoflann.cpp',
  packages: ['g++', 'libnanoflann-dev'],
};
export const TREE_NEIGHBORS: Peer[] = [
  SCIPY_NEIGHBORS,
  { name: 'pykdtree', script: 'pykdtree-neighbors.py', packages: ['python3-pykdtree'] },
  NANOFLANN,
];
export const WIDE_NEIGHBORS = [sklearn('sklearn-neighbors.py'), faiss('faiss-neighbors.py')];

export const OPEN3D_DBSCAN: Peer = {
  name: 'Open3D',
  script: 'open3d-dbscan.py',
  packages: ['python3-open3d'],
};
export const DBSCAN = [sklearn('dbscan.py'), OPEN3D_DBSCAN];

export const SKLEARN_K_MEANS = sklearn('sklearn-kmeans.py');
export const K_MEANS = [SKLEARN_K_MEANS, faiss('faiss-kmeans.py')];

const CONDA_FOLDER = join(homedir(), '.cache', 'massif-peers');
const FROM_CONDA_FORGE = {
  python: join(CONDA_FOLDER, 'bin', 'python'),
  packages: `micromamba create -y -p ${CONDA_FOLDER} -c conda-forge hdbscan`,
};

/** Debian 12 has neither. */
export const PYTHON_HDBSCAN: Peer[] = [
  { name: 'scikit-learn', script: 'sklearn-hdbscan.py', ...FROM_CONDA_FORGE },
  { name: 'hdbscan', script: 'hdbscan-package.py', ...FROM_CONDA_FORGE },
];

export const ML_KMEANS: Peer = { name: 'ml-kmeans', script: 'ml-kmeans.js', packages: 'npm ci' };
export const DENSITY_CLUSTERING: Peer = {
  name: 'density-clustering',
  script: 'density-clustering.js',
  packages: 'npm ci',
};
