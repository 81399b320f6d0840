export const HELP = `Massif finds the clusters in a table (CSV, JSON, GeoJSON, .npy, Parquet,
Arrow) or a scan (PLY, PCD, LAS, LAZ, XYZ).

  massif cluster FILE [flags]   Cluster the rows of a file; - is standard input
  massif methods [NAME]         List the methods, or one method's options
  massif info                   Show the version and the GPU

  --method NAME         The method; the default needs no choices
  -k N                  The number of clusters; found from the data if left out
  --set option=value    An option of the method; may be repeated
  --backend auto|gpu|cpu
  --columns A,B         Cluster on these columns only
  --ignore A,B          Leave these columns out
  --categories A,B      For mixed-peaks: these columns' numbers are categories, as text is
  --remove-ground       For a scan: label the ground -1, and cluster the rest
  --truth COLUMN        Leave this column out, and score against it
  --out FILE            Write the rows with a field "cluster" (-1 is noise), as
                        .csv, .json, .geojson, .npy, .ply, .pcd or .las
  --json                Print one JSON object in place of the summary

If a table is misread: --header yes|no, --delimiter CHARACTER|tab|space,
--decimal .|, --missing WORD,WORD, --encoding NAME, --format NAME

  massif cluster scan.ply --out labels.csv
  massif cluster iris.csv -k 3 --truth species --set scale=zscore
  massif cluster huge.ply --method clusivat -k 20 --out labels.csv
  massif cluster scan.ply --method density-peaks --set density=knn --backend gpu
`;
