# shellcheck shell=bash
# Minimal Debian 12 trees, for flatpak/build and tests/fresh-machine. They source it after common.sh.
# Whatever is mounted for a tree is mounted in a namespace of its own, and goes when its command ends.

SUITE=bookworm

# This machine's sources of Debian 12, the release itself first.
list_sources() {
  # shellcheck disable=SC2016
  apt-get indextargets --format '$(CODENAME) $(REPO_URI)' 'Origin: Debian' 'Component: main' \
    'Created-By: Packages' | LC_ALL=C sort -u |
    awk -v suite="$SUITE" '$1 ~ "^" suite "(-updates|-security)?$" { print "deb", $2, $1, "main" }'
}

remove_tree() {
  local tree
  tree=$(readlink -m "$1")

  if findmnt --list --noheadings --output TARGET | sed 's|$|/|' | grep -F "$tree/" >&2; then
    fail "$tree stays, because the above is mounted in it."
  fi
  as_root rm -rf --one-file-system "$tree"
}

make_base() {
  local base=$1 mirror proxy=

  [ -n "$(list_sources)" ] || as_root apt-get update -qq >&2
  mirror=$(list_sources | awk -v suite="$SUITE" '$3 == suite && !found++ { print $2 }')
  [ -n "$mirror" ] || fail "None of this machine's apt sources has Debian 12 ($SUITE)."
  eval "$(apt-config shell proxy Acquire::http::Proxy)"

  echo "Making a minimal Debian 12 in $base. This takes some minutes, once." >&2
  remove_tree "$base.new"
  as_root env http_proxy="${proxy:-${http_proxy:-}}" unshare --mount --pid --fork --kill-child \
    debootstrap --variant=minbase --merged-usr --include=ca-certificates \
    "$SUITE" "$base.new" "$mirror" >"$CACHE/debootstrap.log" ||
    fail "debootstrap failed: see $CACHE/debootstrap.log."
  as_root mv "$base.new" "$base"
}

# new_tree FOLDER: a copy of the cached base, which reaches the packages as this machine does.
new_tree() {
  local tree=$1 base=$CACHE/$SUITE

  mkdir -p "$CACHE"
  (
    flock 9
    [ -d "$base" ] || make_base "$base"
  ) 9>"$base.lock"

  remove_tree "$tree"
  as_root cp -a --reflink=auto "$base" "$tree"
  as_root cp --dereference --remove-destination /etc/hosts /etc/resolv.conf "$tree/etc"
  list_sources | write_as_root "$tree/etc/apt/sources.list"
  apt-config dump Acquire::http Acquire::https | write_as_root "$tree/etc/apt/apt.conf.d/50transport"
  echo force-unsafe-io | write_as_root "$tree/etc/dpkg/dpkg.cfg.d/scratch"

  # The tree shares this machine's network, so no package may start its service.
  printf '#!/bin/sh\nexit 101\n' | write_as_root "$tree/usr/sbin/policy-rc.d"
  as_root chmod +x "$tree/usr/sbin/policy-rc.d"
}

write_as_root() {
  as_root tee "$1" >/dev/null
}

# in_tree FOLDER COMMAND...: as root. Not chroot, in which the kernel allows no user namespaces.
in_tree() {
  # shellcheck disable=SC2016
  as_root unshare --mount --propagation private --pid --fork --kill-child sh -ec '
    mount --bind "$0" "$0"
    cd "$0"
    mount -t proc proc proc
    mount -t sysfs -o ro sysfs sys
    mount -t devpts -o newinstance,ptmxmode=666 devpts dev/pts
    mount -t tmpfs tmpfs dev/shm
    pivot_root . mnt
    umount --lazy /mnt
    env -i PATH=/usr/sbin:/usr/bin LANG=C.UTF-8 DEBIAN_FRONTEND=noninteractive \
      ${http_proxy:+"http_proxy=$http_proxy"} "$@"' "$@"
}

# install_in_tree FOLDER SECTION...
install_in_tree() {
  local tree=$1 packages
  shift
  mapfile -t packages < <(list_packages "$@")

  in_tree "$tree" apt-get update -qq
  in_tree "$tree" apt-get upgrade -y -qq </dev/null
  in_tree "$tree" apt-get install -y -qq --no-install-recommends "${packages[@]}" </dev/null
}
