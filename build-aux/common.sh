# shellcheck shell=bash
# What the scripts share. They source it from the top of the checkout.

# For what is slow to make, and too large for the checkout.
# shellcheck disable=SC2034
CACHE=${XDG_CACHE_HOME:-${HOME:-/var/tmp}/.cache}/tocsin

fail() {
  echo "$1" >&2
  exit 1
}

bad_usage() {
  echo "$1" >&2
  exit 2
}

as_root() {
  if [ "$(id -u)" = 0 ]; then
    "$@"
  else
    command -v sudo >/dev/null || fail "This needs root, and there is no sudo."
    sudo "$@"
  fi
}

list_packages() {
  awk -v wanted=" $* " '/^\[/ { on = index(wanted, " " substr($1, 2, length($1) - 2) " "); next }
                        on && /^[a-z]/' build-aux/packages
}

# install_packages SECTION...
install_packages() {
  local package missing=()

  if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
    echo "This is not Debian, so nothing is installed. Tocsin needs the equivalents of:" >&2
    list_packages "$@" | xargs | fold -s -w 76 | sed 's/^/  /' >&2
    return
  fi

  for package in $(list_packages "$@"); do
    dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
      missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0

  echo "Installing, as root: ${missing[*]}" >&2
  as_root apt-get update -qq >&2
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" </dev/null >&2
}

# build FOLDER [MESON OPTION...]
build() {
  local folder=$1
  shift
  [ -f "$folder/build.ninja" ] || meson setup "$folder" "$@" >&2
  ninja --quiet -C "$folder" >&2
}
