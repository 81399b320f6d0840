#!/usr/bin/env bash
# Installs Firefox and Deno from conda-forge, where `npm run test:runtimes` looks first.
# It needs micromamba, and root if Debian's libraries that Firefox loads are missing.
set -euo pipefail

libraries=(libgtk-3-0 libasound2 libx11-xcb1)
if ! dpkg --status "${libraries[@]}" >/dev/null 2>&1; then
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${libraries[@]}"
fi

folder=$HOME/.cache/massif-runtimes
if [ ! -x "$folder/bin/firefox" ] || [ ! -x "$folder/bin/deno" ]; then
  micromamba create --yes --quiet --prefix "$folder" --override-channels --channel conda-forge firefox deno
fi
"$folder/bin/firefox" --version
"$folder/bin/deno" --version
