# What `start` and `test` share. Sourced, not run.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv=$root/.venv

# pip leaves the libraries uncompiled, and Python compiles those that it meets. If it could not keep
# the result, each of pagehound's processes would take three times as long to start.
unset PYTHONDONTWRITEBYTECODE

say() { printf '%s\n' "$*" >&2; }

find_python() {
  local name newest=99 wanted="3.11 or later"
  # ONNX Runtime has no wheel for a later Python on Intel Macs.
  [ "$(uname -sm)" != "Darwin x86_64" ] || newest=13 wanted="3.11 to 3.13"
  for name in python3 python3.14 python3.13 python3.12 python3.11; do
    if "$name" -c "import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, $newest))" \
      2>/dev/null; then
      echo "$name"
      return
    fi
  done
  say "pagehound needs Python $wanted. Install it, and run this again."
  return 1
}

apt_install() {
  local sudo=
  [ "$(id -u)" = 0 ] || sudo=sudo
  say "Installing with apt: $*"
  # apt refuses to run twice at once, so steps that run side by side queue on this file.
  flock --close "$root/scripts/setup.sh" $sudo env DEBIAN_FRONTEND=noninteractive sh -c \
    'apt-get update -qq && apt-get install -qq -y --no-install-recommends "$@"' apt "$@" >&2
}

# Installs those of the Debian packages that are missing.
apt_ensure() {
  local package missing=()
  for package in "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  [ ${#missing[@]} = 0 ] || apt_install "${missing[@]}"
}

# Makes .venv hold this checkout and the given requirements, unless it already does.
ensure_environment() {
  local requirements=$1 python wanted stamp=$venv/installed-$1
  wanted="$root $(cat "$root/$requirements" "$root/pyproject.toml" | cksum)"
  [ -x "$venv/bin/python" ] && [ "$(cat "$stamp" 2>/dev/null)" = "$wanted" ] && return
  python=$(find_python)
  say "Installing pagehound and its libraries into $venv. This takes a minute, once."
  if ! "$venv/bin/python" -P -m pip --version >/dev/null 2>&1; then
    if ! "$python" -P -c 'import ensurepip' 2>/dev/null && command -v apt-get >/dev/null; then
      apt_install "$python-venv"  # Debian ships it apart from Python
    fi
    "$python" -P -m venv --clear "$venv"
  fi
  "$venv/bin/python" -P -m pip install --quiet --disable-pip-version-check --no-compile \
    --requirement "$root/$requirements" --editable "$root" >&2
  echo "$wanted" >"$stamp"
}
