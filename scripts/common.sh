# Shared by the scripts in this folder. Sets $root.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# Install those of the named Debian packages that are missing.
need_packages() {
    local missing=() name sudo=()
    for name in "$@"; do
        dpkg-query -W -f '${Status}' "$name" 2>/dev/null | grep -q 'ok installed' || missing+=("$name")
    done
    [ ${#missing[@]} = 0 ] && return
    if ! command -v apt-get >/dev/null; then
        echo "This is no Debian system. Install the equivalents of: ${missing[*]}" >&2
        return
    fi
    [ "$(id -u)" = 0 ] || sudo=(sudo)
    echo "Installing Debian packages: ${missing[*]}" >&2
    "${sudo[@]}" apt-get update -qq >&2
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# install_into FOLDER EXTRAS: make a virtual environment, and keep the built package in it up to date.
install_into() {
    local venv=$1 extras=$2 python=${PYTHON:-python3}
    local sources=("$root/pyproject.toml" "$root/trim_bridge" "$root/adapters/trim_adapters")
    if [ -e "$venv/installed" ] && [ -z "$(find "${sources[@]}" -name __pycache__ -prune -o -newer "$venv/installed" -print)" ]; then
        return
    fi
    echo "Installing trim-bridge into $venv" >&2
    "$python" -c 'import ensurepip' 2>/dev/null || need_packages python3-venv
    [ -x "$venv/bin/pip" ] || "$python" -m venv "$venv"
    rm -rf "$root/build"  # setuptools would pack deleted modules from it
    "$venv/bin/pip" install --quiet "$root$extras" >&2
    (cd / && "$venv/bin/trim-bridge" warm-cache)  # so that no first run waits for the compiler
    touch "$venv/installed"
}
