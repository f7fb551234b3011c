# shellcheck shell=bash
# A Flatpak runtime and SDK made from Debian's packages, for where GNOME's cannot be had.

RUNTIME=org.tocsin.Debian
RUNTIME_VERSION=12
RUNTIME_CACHE=$CACHE/debian-runtime

# The same module and permissions. Debian has packages for the other modules.
to_debian_manifest() {
  jq --arg name "$RUNTIME" --arg version "$RUNTIME_VERSION" '
    .runtime = $name + ".Platform" | .sdk = $name + ".Sdk" | ."runtime-version" = $version
    | .modules |= map(select(.name == "tocsin"))'
}

# export_runtime TREE Platform|Sdk
export_runtime() {
  local tree=$1 name=$RUNTIME.$2 stage=$RUNTIME_CACHE/stage ref
  ref=$(flatpak --default-arch)/$RUNTIME_VERSION

  rm -rf "$stage"
  mkdir -p "$stage/usr" "$stage/files"

  # A runtime is /usr with /etc in it, less what belongs to the machine that made it.
  as_root tar -c -C "$tree/usr" --exclude=./share/man --exclude='changelog*.gz' . -C "$tree" \
    --exclude=etc/{apt,hostname,hosts,machine-id,resolv.conf,'*shadow*',ssl/private} etc |
    tar -x -C "$stage/usr" --no-same-owner --no-same-permissions

  cat >"$stage/metadata" <<METADATA
[Runtime]
name=$name
runtime=$RUNTIME.Platform/$ref
sdk=$RUNTIME.Sdk/$ref
METADATA

  flatpak build-export --runtime --disable-fsync "$RUNTIME_CACHE/repo" "$stage" "$RUNTIME_VERSION"
  rm -rf "$stage"
}

# install_debian_runtime Platform|Sdk...
install_debian_runtime() {
  local kind

  flatpak remote-add --user --if-not-exists --no-gpg-verify tocsin-debian "$RUNTIME_CACHE/repo"
  for kind; do
    flatpak install --user --noninteractive --or-update --no-related tocsin-debian \
      "$RUNTIME.$kind//$RUNTIME_VERSION"
  done
}

# Unless it has been made from the same list of packages. The SDK stays out of the user's installation.
make_debian_runtime() {
  local tree=$RUNTIME_CACHE/tree stamp=$RUNTIME_CACHE/packages

  if list_packages build runtime | cmp -s - "$stamp"; then
    return
  fi

  mkdir -p "$RUNTIME_CACHE"
  rm -f "$stamp"
  # Uncompressed: it is only ever read from this disk.
  ostree init "--repo=$RUNTIME_CACHE/repo" --mode=bare-user-only

  new_tree "$tree"
  install_in_tree "$tree" runtime
  export_runtime "$tree" Platform
  install_in_tree "$tree" build
  export_runtime "$tree" Sdk
  remove_tree "$tree"

  FLATPAK_USER_DIR=$RUNTIME_CACHE/installation install_debian_runtime Platform Sdk
  list_packages build runtime >"$stamp"
}
