#!/usr/bin/env bash
# Installs lavapipe, Mesa's software Vulkan driver, on Debian. Run it as root.
# Dawn refuses Debian 12's own Mesa 22, so there the driver comes from backports.
set -euo pipefail

installed=$(dpkg-query -W -f '${Version}' mesa-vulkan-drivers 2>/dev/null || true)
if [ -n "$installed" ] && dpkg --compare-versions "$installed" ge 25; then
  echo "lavapipe $installed is installed."
  exit 0
fi

export DEBIAN_FRONTEND=noninteractive
codename=$(. /etc/os-release && echo "$VERSION_CODENAME")
release=()
apt-get update -qq
if [ "$codename" = bookworm ]; then
  release=(-t bookworm-backports)
  if ! apt-get indextargets --format '$(RELEASE)' | grep -x bookworm-backports >/dev/null; then
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Codename: bookworm' | sed -n 1p)
    echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror bookworm-backports main" \
      >/etc/apt/sources.list.d/bookworm-backports.list
    apt-get update -qq
  fi
fi
apt-get install -y -qq --no-install-recommends "${release[@]}" mesa-vulkan-drivers libvulkan1
