# Sourced by the checks. Each runs from the top of the checkout, on the files it is given or else on all.
# shellcheck shell=bash disable=SC2034
set -euo pipefail

chosen=()
for file in "$@"; do
  chosen+=("$(realpath -- "$file")")
done
cd "$(dirname "${BASH_SOURCE[0]}")/.."
root=$(pwd -P)
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}
export CMAKE_BUILD_PARALLEL_LEVEL=$jobs

fail() {
  echo "$(basename "$0"): $*" >&2
  exit 1
}

# files REGEX: the chosen files, or else all that git does not ignore, whose paths match.
files() {
  local file
  if ((${#chosen[@]} > 0)); then
    realpath --relative-to="$root" -- "${chosen[@]}"
  else
    git -c safe.directory="$root" ls-files --cached --others --exclude-standard
  fi | while IFS= read -r file; do
    if [[ $file =~ $1 && -f $file ]]; then
      echo "$file"
    fi
  done
}

# Installs the build into a new directory $work, and moves it to $prefix to show that it can be moved.
install_package() {
  work=$(mktemp -d)
  trap 'rm -rf "$work"' EXIT
  prefix=$work/moved
  cmake --install build --prefix "$work/installed" >/dev/null
  mv "$work/installed" "$prefix"
}

# configure_host SOURCE BUILD [OPTION]...
configure_host() {
  cmake -S "$1" -B "$2" -G Ninja --log-level=WARNING -DCMAKE_BUILD_TYPE=Release -DCMAKE_PREFIX_PATH="$prefix" "${@:3}"
}

# test_host BUILD
test_host() {
  cmake --build "$1" && ctest --test-dir "$1" --output-on-failure --no-tests=error
}
