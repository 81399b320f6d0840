export const HELP = `Massif finds the clusters in a table (CSV, JSON, GeoJSON, .npy, Parquet, Arrow)
or a scan (PLY, PCD, LAS, LAZ, XYZ). As FILE, - is standard input.
  massif cluster FILE         Cluster the rows of a file
  massif compare FILE         Run the methods that suit it (--methods A,B|all)
  massif predict MODEL FILE   Label new rows with a saved model
  massif methods [NAME]       List the methods, or one method's options
  massif info                 Show the version and the GPU
  massif measure              Time your GPU beside the CPU (--points N, --json)
Flags
  --method NAME, -k N         By default no choices are needed, and k is found
  --set OPTION=VALUE          An option of the method; may be repeated
  --columns, --ignore A,B     Use only these columns, or all but these
  --categories A,B            These columns' numbers are categories, as text is
  --truth COLUMN              Leave this column out, and score against it
  --remove-ground             For a scan: label the ground -1, cluster the rest
  --out FILE                  Labelled rows as .csv, .json, .npy, .las, .ply, …
  --plot FILE.svg|.png        With --plot-kind scatter|decision|dendrogram|vat
  --save-model FILE, --backend auto|gpu|cpu, --json, --time-limit S (compare)
  If misread: --header no --delimiter --decimal --missing --encoding --format
Examples
  massif cluster scan.laz --remove-ground --out labelled.las --plot scan.png
  massif compare iris.csv --truth species --set scale=zscore
  massif cluster old.csv --method k-means -k 5 --save-model shop.massif
`;
